using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Predicting;

/// <summary>
/// Means and their changes, averaged over rows. The rows are taken as fixed, so the errors are the coefficients' alone.
/// </summary>
internal sealed class Averages
{
    private readonly Predictor predictor;
    private readonly Estimability estimability;
    private readonly Dataset data;
    private readonly int mean;
    private readonly bool[] absent;

    /// <summary>The rows that count, and the share of each.</summary>
    private readonly int[] counted;
    private readonly double[] shares;

    /// <summary>For one of each row's means.</summary>
    public Averages(Predictor predictor, Dataset data, int mean)
    {
        (this.predictor, this.data, this.mean) = (predictor, data, mean);
        estimability = predictor.Estimability();
        double[] all = RowShares.Of(Model, data);
        absent = RowShares.Absent(all);
        counted = [.. Enumerable.Range(0, all.Length).Where(row => !absent[row])];
        shares = DesignMatrix.Gather(all, counted);
    }

    private ModelSpecification Model => predictor.Model;

    private Estimates Estimates => predictor.Estimates;

    public Coefficient Mean() => Summarise("average", MeanOver(Read(data), WorkSpace()));

    public NamedList<Coefficient> Effects(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        InputColumn[] inputs = [.. Model.Encoding.Inputs];
        string[] names = Array.ConvertAll(inputs, each => each.Name);
        InputColumn input = new NamedList<InputColumn>(names, inputs, "predictor column")[column];
        Coefficient[] effects = LevelRows.LevelsOf(Model, input) is { } levels
            ? Changes(input, levels)
            : [Summarise(column, SlopeOver(column))];
        return new(Array.ConvertAll(effects, effect => effect.Name), effects, "effect");
    }

    private Coefficient[] Changes(InputColumn input, LabelledLevel[] levels)
    {
        var rows = new LevelRows(Model, input, Array.ConvertAll(levels, each => each.Level), data, counted[0], Read);
        PredictionRows atFirst = rows.Reader()(0);
        Linearised reference = MeanOver(atFirst, WorkSpace());
        var changes = new Coefficient[levels.Length];
        foreach ((int level, Linearised average) in Interpolated(atFirst, rows))
        {
            changes[level] = Change(level, average);
        }

        int[] others = [.. Enumerable.Range(1, levels.Length - 1).Where(level => changes[level] is null)];
        Execution execution = Execution.Default;
        var workers = new (Func<int, PredictionRows> Reader, RowMeans Means)?[execution.Threads];
        execution.ForEach(others.Length, (worker, item) =>
        {
            (Func<int, PredictionRows> reader, RowMeans means) = workers[worker] ??= (rows.Reader(), WorkSpace());
            changes[others[item]] = Change(others[item], MeanOver(reader(others[item]), means));
        });
        return changes[1..];

        Coefficient Change(int level, Linearised average) =>
            Summarise(input.Name + levels[level].Label, average.Minus(reference));
    }

    /// <summary>
    /// Where a level only shifts every row's η, the average is one smooth function of that shift. The levels whose
    /// shifts crowd into one unit of η are then read from a few passes over the rows, and not from one each.
    /// </summary>
    private IEnumerable<(int Level, Linearised Average)> Interpolated(PredictionRows atFirst, LevelRows rows)
    {
        bool isSmooth = Model.Family is { Means.Count: 1, Link.IsSmooth: true, MeanFunction.IsBounded: false };
        bool isRegular = Estimates is { Recession: null, Dependencies: [] };
        if (!isSmooth || !isRegular || rows.CommonChanges() is not { } changes)
        {
            yield break;
        }

        double[] shifts = Array.ConvertAll(changes, change => Entry.Dot(change, predictor.Coefficients));
        double[] offset = new double[counted.Length];
        RowMeans means = WorkSpace();
        bool isLinear = Model.Family.Link.IsLinear;
        var crowds = Enumerable.Range(1, shifts.Length - 1).GroupBy(level => isLinear ? 0 : Math.Floor(shifts[level]));
        foreach (var crowd in crowds)
        {
            if (crowd.Count() <= ChebyshevInterpolant.Points)
            {
                continue;
            }

            (double from, double to) = isLinear
                ? (-Vectors.Largest(shifts), Vectors.Largest(shifts))
                : (crowd.Key, crowd.Key + 1);
            var interpolant = new ChebyshevInterpolant(AtShift, from, to);
            foreach (int level in crowd)
            {
                double[] all = interpolant.At(shifts[level]), gradient = all[2..];
                Array.ForEach(changes[level], entry => gradient[entry.Index] += all[1] * entry.Value);
                yield return (level, new(all[0], gradient, false));
            }
        }

        // The average, its slope in the shift, and its gradient.
        double[] AtShift(double shift)
        {
            Array.Fill(offset, shift);
            Vectors.AddScaled(offset.AsSpan(0, atFirst.Offset?.Length ?? 0), 1, atFirst.Offset);
            Linearised average = MeanOver(atFirst with { Offset = offset }, means);
            return [average.Value, Vectors.Sum(means.Slopes[0]), .. average.Gradient];
        }
    }

    private RowMeans WorkSpace()
    {
        double[][] linear = predictor.Room(counted.Length);
        return new(linear, new double[counted.Length], linear[^Model.Family.Definition.LinearPredictors..]);
    }

    /// <summary>Fills in the means and their slopes, and returns whether every row is at a separated limit.</summary>
    private bool Evaluate(PredictionRows rows, RowMeans room, double[][]? speeds = null) =>
        Model.Family.Means.Differentiate(mean, predictor.Linear(rows, room.Linear), room.Means, speeds)
        && Estimates.Recession is not null;

    /// <summary>The rows that count. Whether their means can be estimated is asked later.</summary>
    private PredictionRows Read(Dataset rows)
    {
        PredictionRows population = PredictionRows.Of(Model, [], rows, ignored: absent);
        (DesignMatrix design, double[]? offset, _) = predictor.WithGroups(population, rows);
        return new(Counted(design), offset is null ? null : DesignMatrix.Gather(offset, counted), null);
    }

    private DesignMatrix Counted(DesignMatrix design) => counted.Length == design.Rows ? design : design.Take(counted);

    private Coefficient Summarise(string name, Linearised average)
    {
        bool hasError = double.IsFinite(average.Value) && !average.IsAtLimit;
        double[] gradient = Estimates.Basis.ToWorking(average.Gradient, Estimates.Predictors);
        double error = hasError ? Estimates.StandardErrorOf(gradient) : double.NaN;
        return new(name, average.Value, error, Estimates.DegreesOfFreedomOf(gradient));
    }

    private Linearised MeanOver(PredictionRows rows, RowMeans means)
    {
        double[] gradient = new double[Estimates.Aliased.Length];
        if (estimability.BrokenRows(rows.Design).Any())
        {
            return new(double.NaN, gradient, false);
        }

        bool isAtLimit = Evaluate(rows, means);
        double average = Vectors.Dot(shares, means.Means);
        if (double.IsInfinity(average) && Estimates.Recession is not null)
        {
            throw NoLimit("the mean of some row");
        }

        AddAverages(gradient, rows.Design, means.Slopes);
        return new(average, gradient, isAtLimit);
    }

    /// <summary>With d the slope of η in the column, the effect is μ′d, and its gradient is μ″d x + μ′ ẋ.</summary>
    private Linearised SlopeOver(string column)
    {
        PredictionRows rows = Read(data);
        var slopes = new ColumnSlopes(Model.Encoding, data, column, absent);
        DesignMatrix change = Counted(slopes.OfDesign());
        double[] offsets = slopes.OfOffsets();
        AddSlopesOfGroups(offsets, column, slopes.Unit);
        if (column == Model.Exposure)
        {
            Vectors.AddScaled(offsets, slopes.Unit, Array.ConvertAll(data.Numbers(column), exposure => 1 / exposure));
        }
        else
        {
            slopes.RequireSlope();
        }

        var ofPredictors = new PredictionRows(change, DesignMatrix.Gather(offsets, counted), null);
        double[][] speeds = predictor.FinitePart(ofPredictors, predictor.Room(counted.Length));
        double[][] slopeChanges = Array.ConvertAll(speeds, double[] (values) => [.. values]);
        RowMeans means = WorkSpace();
        bool isAtLimit = Evaluate(rows, means, slopeChanges);

        // A row at its limit has no slope, whatever its coefficients are.
        double[] gradient = new double[Estimates.Aliased.Length];
        bool IsFlat(int row) => Estimates.Recession is not null && means.Slopes.All(slope => slope[row] == 0);
        if (estimability.BrokenRows(rows.Design).Any() || !estimability.BrokenRows(change).All(IsFlat))
        {
            return new(double.NaN, gradient, false);
        }

        RequireLimit(column, rows, change, means.Means, isAtLimit);
        RequireLimitOfParts(column, change, means.Slopes);
        double effect = 0;
        for (int k = 0; k < speeds.Length; k++)
        {
            TensorPrimitives.Multiply(means.Slopes[k], speeds[k], speeds[k]);
            effect += Vectors.Dot(shares, speeds[k]);
        }

        AddAverages(gradient, rows.Design, slopeChanges);
        AddAverages(gradient, change, means.Slopes);
        Vectors.Scale(gradient, 1 / slopes.Unit);
        return new(effect / slopes.Unit, gradient, isAtLimit);
    }

    /// <summary>Adds the slope of the rows' group effects, for each unit of a column.</summary>
    private void AddSlopesOfGroups(double[] sums, string column, double unit)
    {
        GroupFactor SlopeOf(GroupEncoding group) =>
            group.Terms[0].KeyColumns.Contains(column) ? throw GlmException.Of(
                $"{Quoted.Text(column)} names groups too, so the mean has no slope in it. Use WithoutGroups().")
            : group.Assemble(group.Levels.LevelsOf(group.Levels.Read(data)), group.Effects.Select(SlopeOfTerm));
        DesignMatrix SlopeOfTerm(DesignEncoding term) => term.Inputs.Any(input => input.Name == column)
            ? new ColumnSlopes(term, data, column, absent) { Unit = unit }.OfDesign()
            : new(data.RowCount, term.ColumnNames.Count, [], []);
        if (Model.Groups is not [])
        {
            new GroupRows(Array.ConvertAll(Model.Groups, SlopeOf), Estimates.Groups!).AddTo(sums).CopyTo(sums, 0);
        }
    }

    /// <summary>
    /// Throws if the column itself separates the data. Its slope is then infinite in the rows on the divide, and where
    /// there are none, the mean is a step between rows of the same levels, which no row sees.
    /// </summary>
    private void RequireLimit(string column, PredictionRows rows, DesignMatrix change, double[] means, bool isAtLimit)
    {
        if (predictor.Limits is not { } limits)
        {
            return;
        }

        if (!TensorPrimitives.IsFiniteAll<double>(means))
        {
            throw NoLimit("the mean of some row");
        }

        var room = new Entry[change.MostEntries];
        double[][] linear = predictor.Linear(rows);
        IEnumerable<int> all = Enumerable.Range(0, means.Length);
        IEnumerable<int[]> groups = isAtLimit ? all.GroupBy(CellsOf).Select(group => group.ToArray()) : all.Chunk(1);
        if (groups.Any(group => limits.Separates(change, group, linear, mean, room)))
        {
            throw NoLimit($"the slope in {Quoted.Text(column)}");
        }

        string CellsOf(int row) => string.Join(' ', rows.Design.Factors.Select(term => term.Cells[row]));
    }

    /// <summary>
    /// Throws if a predictor runs off faster along the column, which makes a step in any quantity that depends on it,
    /// or if its slope is unknown where it still counts.
    /// </summary>
    private void RequireLimitOfParts(string column, DesignMatrix change, double[][] slopes)
    {
        if (predictor.PartLimits is not { } limits)
        {
            return;
        }

        double[][] moves = Array.ConvertAll(slopes, values => new double[values.Length]);
        limits.Apply(change, moves);

        // A row that is at no limit, and at no centre of symmetry, shows which predictors the quantity depends on.
        double[][] ordinary =
            [.. Enumerable.Range(1, Model.Family.Means.Count).Select(double[] (k) => [Math.Log(k + 1)])];
        Model.Family.Means.Differentiate(mean, ordinary, new double[1], null);
        bool Counts(int k) => ordinary[^(slopes.Length - k)][0] != 0
            && moves[k].Where((move, i) => double.IsNaN(move) ? slopes[k][i] != 0 : move != 0).Any();
        if (Enumerable.Range(0, slopes.Length).Any(Counts))
        {
            throw GlmException.Of(
                $"The fit is a limit, at which the slope in {Quoted.Text(column)} is infinite or unknown.",
                $"Drop the terms whose coefficients are not finite, or use a prior such as Prior.Normal.");
        }
    }

    private static GlmException NoLimit(string quantity) =>
        GlmException.Of(
            $"The data are separated, and at their limit {quantity} is infinite. Use a prior such as Prior.Normal.");

    /// <summary>
    /// Adds the average of X′v to each predictor's part of a gradient. The values are left multiplied by the shares.
    /// </summary>
    private void AddAverages(double[] gradient, DesignMatrix x, double[][] values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            TensorPrimitives.Multiply(values[k], shares, values[k]);
            (int first, Range columns) = Model.PlaceOf(k);
            double[] sums = new double[x.Columns];
            x.AddTransposed(values[k], sums);
            Vectors.AddScaled(gradient.AsSpan(first)[columns], 1, sums.AsSpan(columns));
        }
    }

    /// <summary>
    /// One thread's work space. The predictors among the linear values are overwritten by the slopes of the means.
    /// </summary>
    private sealed record RowMeans(double[][] Linear, double[] Means, double[][] Slopes);

    /// <summary>
    /// A quantity, its gradient in the user's coefficients, and whether all its rows are at a separated fit's limit.
    /// </summary>
    private sealed record Linearised(double Value, double[] Gradient, bool IsAtLimit)
    {
        /// <summary>The difference, which takes over this gradient's array.</summary>
        public Linearised Minus(Linearised other)
        {
            Vectors.AddScaled(Gradient, -1, other.Gradient);
            return new(Value - other.Value, Gradient, IsAtLimit && other.IsAtLimit);
        }
    }
}
