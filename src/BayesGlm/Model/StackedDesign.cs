using BayesGlm.Formulas;
using BayesGlm.Rank;

namespace BayesGlm.Model;

/// <summary>
/// A design whose columns belong to several predictors side by side. They are made safe and given their rank one
/// predictor at a time, and split again when the rows are posed.
/// </summary>
internal static class StackedDesign
{
    /// <inheritdoc cref="Orthogonaliser.Reduce"/>
    public static (WorkingDesign Design, bool[] Dependent) Reduce(
        this DesignLayout layout, DesignMatrix x, Execution execution) =>
        ByPredictor(layout, x, own => Orthogonaliser.Reduce(own, execution));

    /// <summary>Columns that are only centred and scaled, each within its own predictor.</summary>
    public static WorkingDesign Standardise(this DesignLayout layout, DesignMatrix x) =>
        ByPredictor(layout, x, own => (Standardiser.Standardise(own).Design, new bool[own.Columns])).Design;

    /// <summary>A model's rows in other working columns of its whole design. They keep their offsets.</summary>
    public static Batch In(this Batch rows, WorkingDesign design, Likelihood likelihood)
    {
        if (!likelihood.Model.Family.HasParts)
        {
            return rows.WithDesign(design);
        }

        LinearPredictor[] moved = likelihood.RowsIn(design, null, rows.Responses).Predictors;
        return rows with { Predictors = [.. moved.Zip(rows.Predictors, (to, at) => to with { Offset = at.Offset })] };
    }

    private static (WorkingDesign Design, bool[] Dependent) ByPredictor(
        DesignLayout layout, DesignMatrix x, Func<DesignMatrix, (WorkingDesign, bool[])> change)
    {
        if (layout.Predictors.Length == 1)
        {
            return change(x);
        }

        var vectors = new Entry[x.Columns][];
        bool[] dependent = new bool[x.Columns];
        List<WorkingDesign> parts = [];
        foreach ((int k, Range range) in layout.Predictors.Index())
        {
            // Thresholds do an intercept's work, so the mean is reduced beside the last, which then gives way to all.
            int lent = k == 0 && layout.Thresholds > 0 ? 1 : 0;
            int[] columns = [.. Enumerable.Range(0, x.Columns).Take((range.Start.Value - lent)..range.End)];
            (WorkingDesign own, bool[] isDependent) = change(x.WithColumns(columns));
            IEnumerable<Entry> InAll(Entry entry) => entry.Index < lent
                ? Enumerable.Range(0, layout.Thresholds).Select(j => new Entry(j, -entry.Value))
                : [entry with { Index = columns[entry.Index] }];
            for (int j = lent; j < columns.Length; j++)
            {
                (vectors[columns[j]], dependent[columns[j]]) =
                    ([.. own.Basis.Vectors[j].SelectMany(InAll)], isDependent[j]);
            }

            parts.Add(own.Among([.. columns.Select((column, j) => j < lent ? -1 : column)], new(vectors, x.Columns)));
        }

        var joined = new WorkingDesign(
            x.Rows,
            [.. parts.SelectMany(part => part.Dense)],
            [.. parts.SelectMany(part => part.Factors)],
            new(vectors, x.Columns));
        return (joined, dependent);
    }

    /// <summary>The rows as the engine takes them, from working columns of the whole design.</summary>
    public static Batch RowsIn(this Likelihood likelihood, WorkingDesign design, double[]? offset, RowTotals responses)
    {
        Range[] ranges = likelihood.Model.Encoding.Layout.Predictors;
        if (ranges.Length == 1)
        {
            return new(design, offset, responses, likelihood.Model.Family.Predictors);
        }

        return new([.. ranges.Select(PredictorOf)], responses);

        LinearPredictor PredictorOf(Range range, int k)
        {
            bool IsOthers(int owner) => owner < range.Start.Value || owner >= range.End.Value;
            WorkingDesign own = design.Without(Array.ConvertAll(design.Basis.Owners, IsOthers));
            return k == 0
                ? new("mean", own, offset)
                : new(Invariant($"part {k}"), own, likelihood.Data.Design.OffsetOfPart(k - 1)) { IsStacked = true };
        }
    }

    /// <summary>Any rows, posed in the working columns that a fit chose for its own.</summary>
    public static Batch RowsIn(this Likelihood likelihood, Basis basis) =>
        likelihood.RowsIn(likelihood.DesignIn(basis), likelihood.Data.Offset, likelihood.Data.Responses);

    /// <summary>Their whole design in those columns.</summary>
    public static WorkingDesign DesignIn(this Likelihood likelihood, Basis basis)
    {
        (DesignMatrix x, DesignLayout layout) = (likelihood.Data.Design, likelihood.Model.Encoding.Layout);
        if (layout.Thresholds == 0)
        {
            return x.In(basis);
        }

        Entry[] InColumns(Entry[] vector) =>
            vector.All(entry => entry.Index < layout.Thresholds) ? vector : layout.Vanishing(vector);
        return x.In(basis with { Vectors = Array.ConvertAll(basis.Vectors, InColumns) })
            .Among([.. Enumerable.Range(0, basis.Columns)], basis);
    }

    /// <summary>The working columns of the whole design: the mean's, and beside them any that are stacked.</summary>
    public static WorkingDesign Joined(this Batch rows)
    {
        if (!rows.Predictors.Any(predictor => predictor.IsStacked))
        {
            return rows.Design;
        }

        var parameters = Parameters.Of(rows);
        WorkingDesign[] placed = [.. rows.Predictors.Zip(parameters.Blocks, (predictor, block) =>
            predictor.Design.Among([.. Enumerable.Range(block.Start, block.Length)], parameters.Basis))];
        return new(
            rows.Rows,
            [.. placed.SelectMany(each => each.Dense)],
            [.. placed.SelectMany(each => each.Factors)],
            parameters.Basis);
    }

    /// <summary>The same rows in other such columns, each of which still belongs to its own predictor.</summary>
    public static Batch WithJoined(this Batch rows, WorkingDesign design)
    {
        LinearPredictor Moved(LinearPredictor predictor, ParameterBlock block) => predictor with
        {
            Design = design.Without(
                [.. Enumerable.Range(0, design.Columns).Select(j => j < block.Start || j >= block.End)]),
        };
        return rows.Predictors.Any(predictor => predictor.IsStacked)
            ? rows with { Predictors = [.. rows.Predictors.Zip(Parameters.Of(rows).Blocks, Moved)] }
            : rows.WithDesign(design);
    }

    /// <summary>
    /// The combination of X's columns that vanishes when a change of the coefficients moves no predictor. A change of
    /// all the thresholds is one of a single column of ones, against the mean.
    /// </summary>
    public static Entry[] Vanishing(this DesignLayout layout, Entry[] change) => layout.Thresholds == 0
        ? change
        : [.. change.Where(entry => entry.Index == 0 || entry.Index >= layout.Thresholds)
            .Select(entry => entry.Index == 0 ? entry with { Value = -entry.Value } : entry)];

    /// <summary>The change of the coefficients from which <see cref="Vanishing"/> made a combination.</summary>
    public static Entry[] ChangeBehind(this DesignLayout layout, Entry[] vanishing) =>
        [.. vanishing.SelectMany(entry => entry.Index >= layout.Thresholds
            ? [entry]
            : Enumerable.Range(0, layout.Thresholds).Select(j => new Entry(j, -entry.Value)))];
}

/// <summary>Puts the last threshold of ordinal rows at 0, and gives the mean an intercept instead.</summary>
internal sealed record InterceptForThreshold : RowChange
{
    public override Batch Apply(Batch rows)
    {
        (WorkingDesign mean, LinearPredictor[] predictors) = (rows.Design, [.. rows.Predictors]);
        Entry[] shift = [.. Enumerable.Range(0, predictors.Length - 1).Select(j => new Entry(j, -1))];
        Basis basis = mean.Basis with { Vectors = [.. mean.Basis.Vectors, shift] };
        WorkingColumn[] dense = [.. mean.Dense, new(mean.Columns, null)];
        predictors[0] = predictors[0] with { Design = new(mean.Rows, dense, mean.Factors, basis) };
        predictors[^1] = predictors[^1] with { Design = predictors[^1].Design.Without([true]) };
        return rows with { Predictors = predictors };
    }
}
