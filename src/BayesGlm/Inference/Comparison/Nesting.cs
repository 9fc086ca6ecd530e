using BayesGlm.Fitting;
using BayesGlm.Formulas;
using BayesGlm.Rank;

namespace BayesGlm.Inference.Comparison;

/// <summary>Shows that one model is a special case of another, however each is written, or says why not.</summary>
internal static class Nesting
{
    /// <summary>A column whose residual is below this share of its length is a combination of the others.</summary>
    private const double Reproduced = 1e-8;

    private const double Noise = 1e-13;

    /// <summary>Throws unless the two explain the same responses in the same way.</summary>
    public static void RequireSameRows(Likelihood larger, Likelihood smaller, bool lacksPart = false)
    {
        (Family family, Family other) = (larger.Model.Family, smaller.Model.Family);
        if (!lacksPart && !family.IsSameAs(other))
        {
            string ofParts = family.HasParts ? ", drop one part at a time, or compare the AICs" : "";
            throw GlmException.Of(
                $"The models are not nested: the larger is {Describe(family)} and the smaller is {Describe(other)}.",
                $"Give both the same family and link{ofParts}.");
        }

        bool areSourcesAlike = larger.Source.RowCount == smaller.Source.RowCount;
        if (larger.Data.Rows != smaller.Data.Rows || (areSourcesAlike && !Same(larger.Rows.Kept, smaller.Rows.Kept)))
        {
            throw GlmException.Of(
                $"The models use different rows:",
                $"the larger has {larger.Data.Rows} and drops {larger.Rows.Missing.Length} for missing values;",
                $"the smaller has {smaller.Data.Rows} and drops {smaller.Rows.Missing.Length}.",
                $"Give both the same complete rows, with Dataset.Where.");
        }

        int agreeing = RowsInAgreement(larger.Data.Responses, smaller.Data.Responses);
        if (agreeing < larger.Data.Responses.Rows)
        {
            throw GlmException.Of(
                $"The models use different rows: the response or weight of {larger.Rows.Name(agreeing)} differs.",
                $"Give both the same data, response and weights.");
        }

        if (larger.Model.Weights?.Kind != smaller.Model.Weights?.Kind
            || !larger.Model.GroupWeights.Values.ToHashSet().SetEquals(smaller.Model.GroupWeights.Values)
            || !Same(larger.Clusters?.Codes, smaller.Clusters?.Codes)
            || !Same(larger.Strata?.Codes, smaller.Strata?.Codes))
        {
            throw new GlmException(
                "The models differ in their kind of weights, their clusters or their strata. Give both the same.");
        }
    }

    /// <summary>The equations, if any, that turn the larger model's coefficients into the smaller's.</summary>
    public static Restriction Find(Mode larger, Likelihood smaller, Execution execution)
    {
        (string, double)[] own = Signatures(larger.Likelihood), theirs = Signatures(smaller);
        bool areOffsetsSame = Enumerable.Range(0, 1 + larger.Family.Definition.Parts.Length)
            .All(k => Same(OffsetOf(larger.Likelihood, k), OffsetOf(smaller, k)));
        return areOffsetsSame && !theirs.Except(own).Any()
            ? Restriction.Without(larger, [.. Enumerable.Range(0, own.Length).ExceptBy(theirs, j => own[j])], execution)
            : ByRegression(larger, smaller, execution);
    }

    /// <summary>The same, found for the mean and then for each part that the smaller model has.</summary>
    public static Restriction ByRegression(Mode larger, Likelihood smaller, Execution execution)
    {
        WorkingDesign design = larger.Posterior.Whole.Joined();
        List<double[]> functions = [];
        double[]? origin = null;
        static string[] NamesIn(Family family) => ["", .. family.Definition.Parts.Select(part => part.Name)];
        foreach ((int theirs, string part) in NamesIn(smaller.Model.Family).Index())
        {
            int own = Array.IndexOf(NamesIn(larger.Family), part);
            HashSet<int> columns = [.. ColumnsOf(larger.Likelihood, own)];
            bool[] isOthers = Array.ConvertAll(design.Basis.Owners, owner => !columns.Contains(owner));
            int[] places = [.. Enumerable.Range(0, design.Columns).Where(j => !isOthers[j])];
            double[] InAll(double[] values) =>
                Entry.ToDense([.. places.Zip(values, (place, value) => new Entry(place, value))], design.Columns);
            Restriction found = OfPredictor(larger, design.Without(isOthers), own, smaller, theirs, execution);
            functions.AddRange(found.Functions.Select(InAll));
            if (found.Origin is not null)
            {
                Vectors.AddScaled(origin ??= new double[design.Columns], 1, InAll(found.Origin));
            }
        }

        return new([.. functions], origin);
    }

    public static GlmException NothingToTest() => GlmException.Of(
        $"The two models can fit the same means, so there is nothing to test.",
        $"The larger must have a term that the smaller lacks.");

    /// <summary>How many rows come before the first whose response or weight differs.</summary>
    private static int RowsInAgreement(RowTotals own, RowTotals theirs) => own.Totals.Length != theirs.Totals.Length
        ? 0
        : own.Totals.Append(own.Weights)
            .Zip(theirs.Totals.Append(theirs.Weights), (left, right) => left.AsSpan().CommonPrefixLength(right))
            .Min();

    private static string Describe(Family family) =>
        (family.Size is { } size ? Invariant($"{family}, size {size}") : family.ToString())
        + string.Concat(family.Definition.Parts.Select(part => $", {part.Name} {part.Formula}"));

    private static double[]? OffsetOf(Likelihood likelihood, int predictor) =>
        predictor == 0 ? likelihood.Data.Offset : likelihood.Data.Design.OffsetOfPart(predictor - 1);

    private static bool Same<T>(T[]? left, T[]? right)
        where T : IEquatable<T> => left.AsSpan().SequenceEqual(right);

    /// <summary>
    /// Each column's name, and its product with a vector that follows no pattern, by which equal columns are known in
    /// one pass.
    /// </summary>
    private static (string Name, double Product)[] Signatures(Likelihood likelihood)
    {
        DesignMatrix x = likelihood.Data.Design;
        double[] probe = [.. Enumerable.Range(1, x.Rows).Select(i => Math.Sin(i) * 1e4 % 1)];
        double[] products = new double[x.Columns];
        foreach (DenseColumn column in x.Dense)
        {
            products[column.Column] = column.Values is null ? Vectors.Sum(probe) : Vectors.Dot(probe, column.Values);
        }

        foreach (FactorTerm term in x.Factors)
        {
            for (int i = 0; i < x.Rows; i++)
            {
                foreach (Entry entry in term.Coding[term.Cells[i]])
                {
                    products[entry.Index] += probe[i] * entry.Value * (term.Multiplier?[i] ?? 1);
                }
            }
        }

        return [.. likelihood.Model.Encoding.ColumnNames.Zip(products)];
    }

    /// <summary>
    /// The working columns that are multiples of one of the user's, by its signature. They need no regression.
    /// </summary>
    private static Dictionary<(string, double), int> SharedColumns(
        WorkingDesign design, (string, double)[] signatures) =>
        design.Basis.Vectors.Index()
            .Where(column => column.Item.Length == 1)
            .DistinctBy(column => signatures[column.Item[0].Index])
            .ToDictionary(column => signatures[column.Item[0].Index], column => column.Index);

    /// <summary>The user's columns of a predictor. The last threshold serves the mean as its intercept.</summary>
    private static int[] ColumnsOf(Likelihood likelihood, int predictor)
    {
        DesignLayout layout = likelihood.Model.Encoding.Layout;
        Range range = layout.Predictors[predictor];
        int first = range.Start.Value - Math.Min(layout.Thresholds, 1);
        return [.. Enumerable.Range(first, range.End.Value - first)];
    }

    /// <summary>
    /// Writes each column of one of the smaller model's predictors, and the difference in offsets, in terms of the
    /// working columns of the larger's predictor for the same thing.
    /// </summary>
    private static Restriction OfPredictor(
        Mode larger, WorkingDesign design, int ofLarger, Likelihood smaller, int ofSmaller, Execution execution)
    {
        int[] kept = ColumnsOf(smaller, ofSmaller);
        (string Name, double)[] signatures = DesignMatrix.Gather(Signatures(smaller), kept);
        var shared = SharedColumns(design, Signatures(larger.Likelihood));
        int rows = smaller.Data.Rows;
        double[] isData = [.. Enumerable.Range(0, design.Rows).Select(i => i < rows ? 1.0 : 0)];
        var gram = new Cholesky(design.Columns, execution);
        if (larger.DataRank < larger.Posterior.Size || !gram.TryFactor(design.Gram(isData, execution)))
        {
            throw GlmException.Of(
                $"The data alone do not identify every coefficient of the larger model,",
                $"so the smaller must be written with the same terms and offset, less those to be tested.");
        }

        (WorkingDesign columns, bool[] dependent) =
            Orthogonaliser.Reduce(smaller.Data.Design.WithColumns(kept), execution);
        double[][] spanning = [.. Enumerable.Range(0, columns.Columns).Where(j => !dependent[j]).Select(ExpressColumn)];
        (double[]? own, double[]? theirs) = (OffsetOf(larger.Likelihood, ofLarger), OffsetOf(smaller, ofSmaller));
        double[] gap = [.. Enumerable.Range(0, rows).Select(i => (theirs?[i] ?? 0) - (own?[i] ?? 0))];
        bool isSameOffset = Vectors.Largest(gap) <= 1e-13 * Vectors.Largest(own);
        double[][] functions = GaussJordan.NullSpace(spanning, design.Columns, execution);
        return new(functions, isSameOffset ? null : Express(gap, "the difference in their offsets or exposure"));

        double[] ExpressColumn(int j)
        {
            if (columns.Basis.Vectors[j] is [Entry only] && shared.TryGetValue(signatures[only.Index], out int same))
            {
                return Entry.ToDense([new(same, 1)], design.Columns);
            }

            double[] values = columns.Times(Entry.ToDense([new(j, 1)], columns.Columns), execution);
            return Express(values, $"the smaller's column {Quoted.Text(signatures[j].Name)}");
        }

        double[] Express(double[] values, string name)
        {
            double[] coefficients = new double[design.Columns];
            double[] residual = [.. values, .. new double[design.Rows - rows]];

            // A second round recovers the digits that the normal equations lose.
            for (int round = 0; round < 2; round++)
            {
                double[] step = design.TransposeTimes(residual, execution);
                gram.Solve(step);
                Vectors.AddScaled(coefficients, 1, step);
                Vectors.AddScaled(residual.AsSpan(0, rows), -1, design.Times(step, execution));
            }

            // Zeros that rounding has blurred would make every equation dense.
            double noise = Noise * Vectors.Largest(coefficients);
            return Vectors.Norm(residual) <= Reproduced * Vectors.Norm(values)
                ? Array.ConvertAll(coefficients, coefficient => Math.Abs(coefficient) > noise ? coefficient : 0)
                : throw GlmException.Of(
                    $"The models are not nested: {name} is no combination of the larger's columns.",
                    $"Call Compare on the larger model, or compare the two by their AIC.");
        }
    }
}
