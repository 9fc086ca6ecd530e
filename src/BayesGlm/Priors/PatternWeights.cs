using BayesGlm.Priors;

namespace BayesGlm;

/// <summary>
/// How much a reference or conjugate prior counts at each pattern, a distinct row of the design: the ω of Eaves and
/// Chang (1992).
/// </summary>
public sealed class PatternWeights
{
    private readonly string description;

    /// <summary>
    /// The ω of each pattern, given the patterns and their total data weights; null if it is stated.
    /// </summary>
    private readonly Func<PriorContext, Patterns, double[], double[]>? ofPatterns;
    private readonly Func<DatasetRow, double>? ofRow;

    private PatternWeights(
        string description,
        Func<PriorContext, Patterns, double[], double[]>? ofPatterns,
        Func<DatasetRow, double>? ofRow = null)
    {
        this.description = description;
        this.ofPatterns = ofPatterns;
        this.ofRow = ofRow;
    }

    /// <summary>
    /// The default: from each pattern's total weight or trials, so that grouping the rows changes nothing. The weights
    /// sum to the rank.
    /// </summary>
    public static PatternWeights BySize { get; } =
        new("omega by size", (context, _, sizes) => InclusionProbabilities.Of(sizes, context.Rank));

    /// <summary>
    /// From the number of rows in each pattern, whatever their weights, as in the paper's examples. The weights sum to
    /// the rank.
    /// </summary>
    public static PatternWeights ByRowCount { get; } = new("omega by row count", (context, patterns, _) =>
        InclusionProbabilities.Of(
            patterns.Sum(context.Distinct.Counts ?? [.. Enumerable.Repeat(1.0, context.Design.Rows)]), context.Rank));

    private double? Common { get; init; }

    /// <summary>The same weight at every pattern.</summary>
    /// <param name="omega">
    /// The weight, at least 0. With 1/2, the reference prior adds 1/4 to each binomial or multinomial count.
    /// </param>
    public static PatternWeights Fixed(double omega) => IsValid(omega)
        ? new(Invariant($"omega {omega:G6}"), null) { Common = omega }
        : throw GlmException.Of($"The weight of a pattern must be a finite number of at least 0, but it is {omega}.");

    /// <summary>Weights read from the data.</summary>
    /// <param name="omegaAt">
    /// The weight of a row's pattern. Where the rows of one pattern disagree, it gets their weighted mean.
    /// </param>
    public static PatternWeights FromRows(Func<DatasetRow, double> omegaAt)
    {
        ArgumentNullException.ThrowIfNull(omegaAt);
        return new("omega given by row", null, omegaAt);
    }

    /// <summary>How the weights are found.</summary>
    public override string ToString() => description;

    /// <summary>Each row's part of its pattern's ω, in proportion to its weight.</summary>
    internal double[] Shares(PriorContext context, Patterns patterns)
    {
        double[] weights = context.Responses.Weights, sizes = patterns.Sum(weights);
        double[]? omega = Common is { } common
            ? Array.ConvertAll(sizes, _ => common)
            : ofPatterns?.Invoke(context, patterns, sizes);
        if (patterns.AreRows && omega is not null)
        {
            return omega;
        }

        double[] shares = new double[weights.Length];
        for (int row = 0; row < shares.Length; row++)
        {
            int pattern = patterns[row];
            shares[row] = (omega?[pattern] ?? Stated(context, row)) * (weights[row] / sizes[pattern]);
        }

        return shares;
    }

    /// <summary>For each row of the data set, the ω of its pattern; NaN if the row is not in use.</summary>
    internal double[] OfSourceRows(PriorContext context)
    {
        var patterns = Patterns.Of(context.Design);
        double[] omega = patterns.Sum(Shares(context, patterns));
        double[] ofRows = [.. Enumerable.Repeat(double.NaN, context.Likelihood.Source.RowCount)];
        for (int row = 0; row < context.Design.Rows; row++)
        {
            ofRows[context.Likelihood.Rows.SourceIndex(row)] = omega[patterns[row]];
        }

        return ofRows;
    }

    private static bool IsValid(double omega) => omega is >= 0 and < double.PositiveInfinity;

    private double Stated(PriorContext context, int row)
    {
        double omega = ofRow!(context.SourceRow(row));
        return IsValid(omega)
            ? omega
            : throw GlmException.Of(
                $"The weight of a pattern must be a finite number of at least 0,",
                $"but at {context.Describe(row)} it is {omega}.");
    }
}
