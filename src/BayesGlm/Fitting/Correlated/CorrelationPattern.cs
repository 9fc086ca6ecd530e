namespace BayesGlm.Fitting.Correlated;

/// <summary>
/// The correlation matrix R of all the rows, as a function of one parameter. Its inverse has a closed form,
/// R⁻¹ = I + D + Σ f vv′, with a diagonal D and fixed sparse vectors v, the links. So no cluster needs a matrix.
/// </summary>
internal abstract class CorrelationPattern
{
    /// <summary>How far the parameter keeps from where R is singular, as a share of that value.</summary>
    protected const double Margin = 1e-7;

    protected CorrelationPattern(Likelihood likelihood)
    {
        Likelihood = likelihood;
        int[] codes = likelihood.Clusters!.Codes;
        Clusters = Grouping.By(codes.Length, row => codes[row]);
        Sizes = Clusters.Sum(row => likelihood.Frequencies?[row] ?? 1);
        Weights = Array.ConvertAll(Clusters.Firsts(), SamplingWeight);
        RequireSuitableRows();
    }

    public Grouping Clusters { get; }

    /// <summary>The observations in each cluster.</summary>
    public double[] Sizes { get; }

    /// <summary>The values that the parameter may take.</summary>
    public abstract Interval Range { get; }

    public abstract int Links { get; }

    protected Likelihood Likelihood { get; }

    /// <summary>The sampling weight of each cluster.</summary>
    protected double[] Weights { get; }

    public static CorrelationPattern Of(Likelihood likelihood) =>
        likelihood.Model.WorkingCorrelation == WorkingCorrelation.Exchangeable
            ? new ExchangeablePattern(likelihood)
            : new AutoregressivePattern(likelihood);

    /// <summary>One of the vectors v, over the rows.</summary>
    public abstract ReadOnlySpan<Entry> Link(int link);

    /// <summary>Writes D, and the factor f of each link.</summary>
    public abstract void Invert(double parameter, double[] diagonal, double[] factors);

    /// <summary>
    /// The parameter that fits the products of all pairs of residuals within clusters by least squares, or the end of
    /// its range that comes nearest.
    /// </summary>
    /// <param name="residuals">Pearson's residuals, with weights of every kind.</param>
    /// <param name="meanSquare">Their sum of squares over the number of observations.</param>
    /// <param name="near">An earlier estimate, if there is one.</param>
    public abstract double Estimate(double[] residuals, double meanSquare, double? near);

    /// <summary>The correlation that a fit reports.</summary>
    public virtual double Correlation(double parameter) => parameter;

    /// <summary>Whether the parameter has been stopped just short of a singular R.</summary>
    public bool IsSingular(double parameter) =>
        parameter != 0 && (parameter <= Range.Lower || parameter >= Range.Upper);

    /// <summary>What an estimate needs to be warned of; null if nothing.</summary>
    public abstract string? Caution(double parameter);

    /// <summary>How messages name a row's cluster.</summary>
    protected string ClusterOf(int row) =>
        $"cluster {Quoted.Text(Likelihood.Clusters!.Levels[Likelihood.Clusters.Codes[row]])}";

    private double SamplingWeight(int row) => Likelihood.Model.HasSamplingWeights ? Likelihood.RowWeights![row] : 1;

    private void RequireSuitableRows()
    {
        for (int row = 0; row < Clusters.Numbers.Length; row++)
        {
            if (Math.Abs((SamplingWeight(row) / Weights[Clusters.Numbers[row]]) - 1) > 1e-9)
            {
                throw GlmException.Of(
                    $"The {Likelihood.Model.Weights} vary within {ClusterOf(row)}, at {Likelihood.Rows.Name(row)}.",
                    $"A working correlation mixes the rows of a cluster, so the estimates would be biased.",
                    $"Give each cluster one weight, or use WorkingCorrelation.Independent.");
            }

            if (Likelihood.Frequencies?[row] is { } copies && !double.IsInteger(copies))
            {
                throw GlmException.Of(
                    $"Under a working correlation the {Likelihood.Model.Weights} count the rows of a cluster,",
                    $"but {Likelihood.Rows.Name(row)} has {copies}. Use whole numbers, or precision weights.");
            }
        }

        string column = Quoted.Text(Likelihood.Model.Clusters!);
        if (Clusters.Count == 1)
        {
            throw GlmException.Of(
                $"The rows in use are all in one cluster of {column}, so nothing shows how the estimates would vary.",
                $"A working correlation needs many independent clusters.");
        }

        if (Sizes.Max() == 1)
        {
            throw GlmException.Of(
                $"Every cluster of {column} has a single row in use, so there is no correlation to estimate.",
                $"Check that column, or use WorkingCorrelation.Independent.");
        }
    }
}
