using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using BayesGlm.Design;
using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Text;

namespace BayesGlm.Predicting;

/// <summary>Means and their changes, averaged over rows. The rows are taken as fixed, so the errors are those of the coefficients alone.</summary>
internal sealed class Averages
{
    private readonly GlmFit fit;
    private readonly ModelSpecification model;
    private readonly Estimates estimates;
    private readonly Estimability estimability;
    private readonly Dataset data;
    private readonly int? category;
    private readonly bool[] absent;

    /// <summary>The rows that count, and the share of each.</summary>
    private readonly int[] counted;
    private readonly double[] shares;

    public Averages(GlmFit fit, Dataset data, string? category)
    {
        (this.fit, this.data, model, estimates) = (fit, data, fit.State.Model, fit.State.Estimates);
        this.category = Predictions.CategoryOf(model, category);
        fit.State.RequireCovariance("An average over rows");
        estimability = new(estimates.Dependencies, model.Encoding.ColumnNames.Count, model.Encoding.Layout.NumericColumns, estimates.Basis);
        double[] all = RowShares.Of(model, data);
        absent = RowShares.Absent(all);
        counted = [.. Enumerable.Range(0, all.Length).Where(row => !absent[row])];
        shares = DesignMatrix.Gather(all, counted);
    }

    public Coefficient Mean() => Summarise("average", MeanOver(Read(data), WorkSpace()));

    public NamedList<Coefficient> Effects(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        InputColumn[] inputs = [.. model.Encoding.Inputs];
        InputColumn input = new NamedList<InputColumn>(Array.ConvertAll(inputs, each => each.Name), inputs, "predictor column")[column];
        Coefficient[] effects = LevelRows.LevelsOf(model.Encoding, input) is { } levels
            ? Changes(input, levels)
            : [Summarise(column, SlopeOver(column))];
        return new(Array.ConvertAll(effects, effect => effect.Name), effects, "effect");
    }

    private Coefficient[] Changes(InputColumn input, LabelledLevel[] levels)
    {
        var rows = new LevelRows(model, input, Array.ConvertAll(levels, each => each.Level), data, counted[0], Read);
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

        Coefficient Change(int level, Linearised average) => Summarise(input.Name + levels[level].Label, average.Minus(reference));
    }

    /// <summary>
    /// Where a level only shifts every row's η, the average is one smooth function of that shift. The levels whose shifts crowd
    /// into one unit of η are then read from a few passes over the rows, and not from one each.
    /// </summary>
    private IEnumerable<(int Level, Linearised Average)> Interpolated(PredictionRows atFirst, LevelRows rows)
    {
        bool isSmooth = category is null && estimates is { Escape: null, Dependencies: [] } && !fit.Family.MeanFunction.IsBounded
            && fit.Family.Link.Kind is LinkKind.Identity or LinkKind.Log or LinkKind.Logit or LinkKind.Probit or LinkKind.CLogLog;
        if (!isSmooth || rows.CommonChanges() is not { } changes)
        {
            yield break;
        }

        double[] shifts = Array.ConvertAll(changes, change => Entry.Dot(change, fit.Predictor.Coefficients)), offset = new double[counted.Length];
        RowMeans means = WorkSpace();
        bool isLinear = fit.Family.Link.Kind == LinkKind.Identity;
        foreach (IGrouping<double, int> crowd in Enumerable.Range(1, shifts.Length - 1).GroupBy(level => isLinear ? 0 : Math.Floor(shifts[level])))
        {
            if (crowd.Count() <= ChebyshevInterpolant.Points)
            {
                continue;
            }

            (double from, double to) = isLinear ? (-Vectors.Largest(shifts), Vectors.Largest(shifts)) : (crowd.Key, crowd.Key + 1);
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

    private RowMeans WorkSpace() => new(fit, category, counted.Length);

    /// <summary>The rows that count. Whether their means can be estimated is asked later.</summary>
    private PredictionRows Read(Dataset rows)
    {
        (DesignMatrix design, double[]? offset, _) = PredictionRows.Of(model, [], rows, ignored: absent);
        return new(Counted(design), offset is null ? null : DesignMatrix.Gather(offset, counted), null);
    }

    private DesignMatrix Counted(DesignMatrix design) => counted.Length == design.Rows ? design : design.Take(counted);

    private Coefficient Summarise(string name, Linearised average)
    {
        bool hasError = double.IsFinite(average.Value) && !average.IsAtLimit;
        double error = hasError ? estimates.StandardErrorOf(estimates.Basis.ToWorking(average.Gradient, estimates.Predictors)) : double.NaN;
        return new(name, average.Value, error, estimates.DegreesOfFreedom);
    }

    private Linearised MeanOver(PredictionRows rows, RowMeans means)
    {
        double[] gradient = new double[estimates.Aliased.Length];
        if (estimability.BrokenRows(rows.Design).Any())
        {
            return new(double.NaN, gradient, false);
        }

        means.Evaluate(rows);
        double average = Vectors.Dot(shares, means.Means);
        if (double.IsInfinity(average) && estimates.Escape is not null)
        {
            throw NoLimit("the mean of some row");
        }

        AddAverages(gradient, rows.Design, means.Slopes);
        return new(average, gradient, means.AreAtLimit);
    }

    /// <summary>With d the slope of η in the column, the effect is μ′d, and its gradient is μ″d x + μ′ ẋ.</summary>
    private Linearised SlopeOver(string column)
    {
        PredictionRows rows = Read(data);
        var slopes = new ColumnSlopes(model.Encoding, data, column, absent);
        DesignMatrix change = Counted(slopes.OfDesign());
        double[] offsets = slopes.OfOffsets();
        if (column == model.Exposure)
        {
            Vectors.AddScaled(offsets, slopes.Unit, Array.ConvertAll(data.Numbers(column), exposure => 1 / exposure));
        }
        else
        {
            slopes.RequireSlope();
        }

        var ofPredictors = new PredictionRows(change, DesignMatrix.Gather(offsets, counted), null);
        double[][] speeds = [.. Enumerable.Range(0, estimates.Predictors).Select(k => fit.Predictor.FinitePart(ofPredictors, k))];
        double[][] bends = Array.ConvertAll(speeds, double[] (values) => [.. values]);
        RowMeans means = WorkSpace();
        means.Evaluate(rows, bends);

        // A row at its limit has no slope, whatever its coefficients are.
        double[] gradient = new double[estimates.Aliased.Length];
        bool IsFlat(int row) => estimates.Escape is not null && means.Slopes.All(slope => slope[row] == 0);
        if (estimability.BrokenRows(rows.Design).Any() || !estimability.BrokenRows(change).All(IsFlat))
        {
            return new(double.NaN, gradient, false);
        }

        RequireLimit(column, rows, change, means);
        double effect = means.Slopes.Zip(speeds).Sum(pair => Vectors.Dot(shares, [.. pair.First.Zip(pair.Second, (slope, speed) => slope * speed)]));
        AddAverages(gradient, rows.Design, bends);
        AddAverages(gradient, change, means.Slopes);
        Vectors.Scale(gradient, 1 / slopes.Unit);
        return new(effect / slopes.Unit, gradient, means.AreAtLimit);
    }

    /// <summary>
    /// Throws if the column itself separates the data. Its slope is then infinite in the rows on the divide, and where there are
    /// none, the mean is a step between rows of the same levels, which no row sees.
    /// </summary>
    private void RequireLimit(string column, PredictionRows rows, DesignMatrix change, RowMeans means)
    {
        if (fit.Predictor.Limits is not { } limits)
        {
            return;
        }

        if (!TensorPrimitives.IsFiniteAll<double>(means.Means))
        {
            throw NoLimit("the mean of some row");
        }

        var room = new Entry[change.MostEntries];
        double[][] logOdds = fit.Predictor.LogOdds(rows);
        IEnumerable<int> all = Enumerable.Range(0, logOdds.Length);
        IEnumerable<int[]> groups = means.AreAtLimit ? all.GroupBy(CellsOf).Select(group => group.ToArray()) : all.Chunk(1);
        foreach (int[] group in groups)
        {
            bool[] categories = [.. logOdds[0].Select((_, h) => group.Any(row => double.IsFinite(logOdds[row][h])))];
            if (categories[category ?? 1] && group.Any(row => limits.Separates(change.SparseRow(row, room), categories)))
            {
                throw NoLimit($"the slope in {Quoted.Text(column)}");
            }
        }

        string CellsOf(int row) => string.Join(' ', rows.Design.Factors.Select(term => term.Cells[row]));
    }

    private static GlmException NoLimit(string quantity) =>
        GlmException.Of($"The data are separated, and at their limit {quantity} is infinite. Use a prior such as Prior.Normal.");

    /// <summary>Adds the average of X′v to each predictor's part of a gradient. The values are left multiplied by the shares.</summary>
    private void AddAverages(double[] gradient, DesignMatrix x, double[][] values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            TensorPrimitives.Multiply(values[k], shares, values[k]);
            x.AddTransposed(values[k], gradient.AsSpan(k * x.Columns));
        }
    }

    /// <summary>A quantity, its gradient in the user's coefficients, and whether it rests only on rows at the limit of separated data.</summary>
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
