using BayesGlm.Fitting;
using BayesGlm.Formulas;
using BayesGlm.Model.Streaming;
using BayesGlm.Rank;

namespace BayesGlm.Inference.Comparison;

/// <summary>
/// Shows that one model is a special case of another on the same rows, however each is written, or says why not. A
/// sample with the rank of all the rows says how their columns could be related, and all the rows say if they are.
/// </summary>
internal sealed class Nesting
{
    /// <summary>A column whose residual is below this share of its length is a combination of the others.</summary>
    private const double Reproduced = 1e-8;

    private const double Noise = 1e-13;

    private readonly Mode larger;
    private readonly Likelihood smaller;
    private readonly Execution execution;
    private readonly (string Name, double)[] ownSignatures, theirSignatures;

    private Nesting(Mode larger, Likelihood smaller, Execution execution)
    {
        (this.larger, this.smaller, this.execution) = (larger, smaller, execution);
        (ownSignatures, theirSignatures) = (Signatures(larger.Likelihood), Signatures(smaller));
    }

    /// <summary>The equations, if any, that turn the larger model's coefficients into the smaller's.</summary>
    public static Restriction Find(Mode larger, Likelihood smaller, Execution execution)
    {
        var nesting = new Nesting(larger, smaller, execution);
        ((string, double)[] own, (string, double)[] theirs) = (nesting.ownSignatures, nesting.theirSignatures);
        return !theirs.Except(own).Any() && new UnlikeOffsets().Over(larger.Likelihood, smaller, execution) is [0]
            ? Restriction.Without(larger, [.. Enumerable.Range(0, own.Length).ExceptBy(theirs, j => own[j])], execution)
            : nesting.ByRegression();
    }

    /// <summary>The same, found for the mean and then for each part that the smaller model has.</summary>
    public static Restriction ByRegression(Mode larger, Likelihood smaller, Execution execution) =>
        new Nesting(larger, smaller, execution).ByRegression();

    public static GlmException NothingToTest() => GlmException.Of(
        $"The two models can fit the same means, so there is nothing to test.",
        $"The larger must have a term that the smaller lacks.");

    private static double[]? OffsetOf(Likelihood likelihood, int predictor) =>
        predictor == 0 ? likelihood.Data.Offset : likelihood.Data.Design.OffsetOfPart(predictor - 1);

    /// <summary>The user's columns of a predictor. The last threshold serves the mean as its intercept.</summary>
    private static int[] ColumnsOf(Likelihood likelihood, int predictor)
    {
        DesignLayout layout = likelihood.Model.Encoding.Layout;
        Range range = layout.Predictors[predictor];
        int first = range.Start.Value - Math.Min(layout.Thresholds, 1);
        return [.. Enumerable.Range(first, range.End.Value - first)];
    }

    /// <summary>The coefficients that bring a design nearest to some values, given the factor of its X′X.</summary>
    private double[] Regression(WorkingDesign design, Cholesky gram, double[] values)
    {
        double[] coefficients = design.TransposeTimes(values, execution);
        gram.Solve(coefficients);

        // A second round recovers the digits that the normal equations lose.
        Vectors.AddScaled(values, -1, design.Times(coefficients, execution));
        double[] step = design.TransposeTimes(values, execution);
        gram.Solve(step);
        Vectors.AddScaled(coefficients, 1, step);

        // Zeros that rounding has blurred would make every equation dense.
        double noise = Noise * Vectors.Largest(coefficients);
        return Array.ConvertAll(coefficients, coefficient => Math.Abs(coefficient) > noise ? coefficient : 0);
    }

    /// <summary>Each column's name and its <see cref="ProbeProducts"/>.</summary>
    private (string Name, double Product)[] Signatures(Likelihood likelihood) =>
        [.. likelihood.Model.Encoding.ColumnNames.Zip(likelihood.Sum(new ProbeProducts(), execution))];

    private Restriction ByRegression()
    {
        WorkingDesign design = larger.Likelihood.Sample.DesignIn(larger.Posterior.Basis);
        List<double[]> functions = [];
        double[]? origin = null;
        static string[] NamesIn(Family family) => ["", .. family.Definition.Parts.Select(part => part.Name)];
        foreach ((int theirs, string part) in NamesIn(smaller.Model.Family).Index())
        {
            Restriction found = OfPredictor(design, Array.IndexOf(NamesIn(larger.Family), part), theirs);
            functions.AddRange(found.Functions);
            if (found.Origin is not null)
            {
                Vectors.AddScaled(origin ??= new double[design.Columns], 1, found.Origin);
            }
        }

        return new([.. functions], origin);
    }

    /// <summary>
    /// The working columns that are multiples of one of the user's, by its signature. They need no regression.
    /// </summary>
    private Dictionary<(string, double), int> SharedColumns(WorkingDesign design) =>
        design.Basis.Vectors.Index()
            .Where(column => column.Item.Length == 1)
            .DistinctBy(column => ownSignatures[column.Item[0].Index])
            .ToDictionary(column => ownSignatures[column.Item[0].Index], column => column.Index);

    /// <summary>
    /// Writes each column of one of the smaller model's predictors, and the difference in offsets, in terms of the
    /// working columns of the larger's predictor for the same thing.
    /// </summary>
    private Restriction OfPredictor(WorkingDesign whole, int ofLarger, int ofSmaller)
    {
        HashSet<int> own = [.. ColumnsOf(larger.Likelihood, ofLarger)];
        bool[] isOthers = Array.ConvertAll(whole.Basis.Owners, owner => !own.Contains(owner));
        int[] places = [.. Enumerable.Range(0, whole.Columns).Where(j => !isOthers[j])];
        WorkingDesign design = whole.Without(isOthers);
        var gram = new Cholesky(design.Columns, execution);
        if (larger.DataRank < larger.Posterior.Size || !gram.TryFactor(design.Gram(null, execution)))
        {
            throw GlmException.Of(
                $"The data alone do not identify every coefficient of the larger model,",
                $"so the smaller must be written with the same terms and offset, less those to be tested.");
        }

        int[] kept = ColumnsOf(smaller, ofSmaller);
        (string Name, double)[] signatures = DesignMatrix.Gather(theirSignatures, kept);
        (WorkingDesign columns, bool[] dependent) =
            Orthogonaliser.Reduce(smaller.Sample.Data.Design.WithColumns(kept), execution);
        var shared = SharedColumns(design);
        int? SameAs(int j) =>
            columns.Basis.Vectors[j] is [Entry only] && shared.TryGetValue(signatures[only.Index], out int same)
                ? same
                : null;
        int[] independent = [.. Enumerable.Range(0, columns.Columns).Where(j => !dependent[j])];
        var targets = new Targets(ofLarger, ofSmaller, columns.Basis, [.. independent.Where(j => SameAs(j) is null)]);
        double[][] found = [.. targets.In(larger.Likelihood.Sample, smaller.Sample, execution)
            .Select(values => Regression(design, gram, values))];

        // The last target is the difference in offsets, and the last norm is that of the larger's own.
        double[][] norms = [.. new Residuals(targets, whole.Basis, Array.ConvertAll(found, InAll))
            .Over(larger.Likelihood, smaller, execution)
            .Chunk(2)];
        bool isSameOffset = norms[^2][0] <= Noise * norms[^1][0];
        int stray = Array.FindIndex(norms[..^(isSameOffset ? 2 : 1)], norm => !(norm[1] <= Reproduced * norm[0]));
        if (stray >= 0)
        {
            string name = stray < targets.Columns.Length
                ? $"the smaller's column {Quoted.Text(signatures[targets.Columns[stray]].Name)}"
                : "the difference in their offsets or exposure";
            throw GlmException.Of(
                $"The models are not nested: {name} is no combination of the larger's columns.",
                $"Call Compare on the larger model, or compare the two by their AIC.");
        }

        IEnumerable<double[]> spanning = independent.Select(j => SameAs(j) is { } same
            ? Entry.ToDense([new(same, 1)], design.Columns)
            : found[Array.BinarySearch(targets.Columns, j)]);
        double[][] functions = GaussJordan.NullSpace(spanning, design.Columns, execution);
        return new(Array.ConvertAll(functions, InAll), isSameOffset ? null : InAll(found[^1]));

        double[] InAll(double[] values) =>
            Entry.ToDense([.. places.Zip(values, (place, value) => new Entry(place, value))], whole.Columns);
    }

    /// <summary>Some working columns of a predictor of the smaller model, and its offset less the larger's.</summary>
    private sealed record Targets(int OfLarger, int OfSmaller, Basis Basis, int[] Columns)
    {
        /// <summary>Their values in some rows, each in a fresh array.</summary>
        public IEnumerable<double[]> In(Likelihood larger, Likelihood smaller, Execution execution)
        {
            WorkingDesign design = smaller.Data.Design.WithColumns(ColumnsOf(smaller, OfSmaller)).In(Basis);
            (double[]? own, double[]? theirs) = (OffsetOf(larger, OfLarger), OffsetOf(smaller, OfSmaller));
            return Columns
                .Select(j => design.Times(Entry.ToDense([new(j, 1)], design.Columns), execution))
                .Append([.. Enumerable.Range(0, design.Rows).Select(i => (theirs?[i] ?? 0) - (own?[i] ?? 0))]);
        }
    }

    /// <summary>
    /// The norm of each target, and of what its coefficients in the larger model leave of it. Last comes the norm of
    /// that model's offset.
    /// </summary>
    private sealed record Residuals(Targets Targets, Basis Basis, double[][] Coefficients) : PairSum
    {
        public override BatchContents Reads() => BatchContents.Design;

        public override double[] Of(Likelihood larger, Likelihood smaller, Execution execution)
        {
            WorkingDesign design = larger.DesignIn(Basis);
            List<double> norms = [];
            foreach ((double[] values, double[] own) in Targets.In(larger, smaller, execution).Zip(Coefficients))
            {
                norms.Add(Vectors.Norm(values));
                Vectors.AddScaled(values, -1, design.Times(own, execution));
                norms.Add(Vectors.Norm(values));
            }

            return [.. norms, Vectors.Norm(OffsetOf(larger, Targets.OfLarger))];
        }

        protected override double[] Joined(double[] sums, double[] later) => [.. sums.Zip(later, double.Hypot)];
    }

    /// <summary>The number of batches in which some offset differs.</summary>
    private sealed record UnlikeOffsets : PairSum
    {
        public override double[] Of(Likelihood larger, Likelihood smaller, Execution execution)
        {
            bool IsSame(int k) => OffsetOf(larger, k).AsSpan().SequenceEqual(OffsetOf(smaller, k));
            return [Enumerable.Range(0, 1 + larger.Model.Family.Definition.Parts.Length).All(IsSame) ? 0 : 1];
        }
    }

    /// <summary>
    /// Each column's product with a vector that follows no pattern, by which equal columns are known in one pass.
    /// </summary>
    private sealed record ProbeProducts : DataSum
    {
        public override double[] Of(Likelihood rows, Execution execution)
        {
            DesignMatrix x = rows.Data.Design;
            double[] probe = [.. Enumerable.Range(1, x.Rows).Select(i => Math.Sin(rows.FirstRow + i) * 1e4 % 1)];
            double[] products = new double[x.Columns];
            foreach ((int column, double[]? values, _) in x.Dense)
            {
                products[column] = values is null ? Vectors.Sum(probe) : Vectors.Dot(probe, values);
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

            return products;
        }
    }
}
