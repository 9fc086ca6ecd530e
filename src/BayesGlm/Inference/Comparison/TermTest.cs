namespace BayesGlm;

/// <summary>One line of an analysis of deviance.</summary>
public sealed class TermTest
{
    internal TermTest(
        string name, double deviance, double residualDeviance, double residualDegreesOfFreedom, HypothesisTest? test)
    {
        Name = name;
        Deviance = deviance;
        ResidualDeviance = residualDeviance;
        ResidualDegreesOfFreedom = residualDegreesOfFreedom;
        Test = test;
    }

    /// <summary>The term, as R labels it. A slope of a group term is named as in "x in (x | school)".</summary>
    public string Name { get; }

    /// <summary>
    /// The number of coefficients that the term adds, leaving out aliased ones; or of variances and correlations.
    /// </summary>
    public int DegreesOfFreedom => Test?.DegreesOfFreedom ?? 0;

    /// <summary>
    /// The deviance that the term accounts for, not divided by the dispersion. It includes the prior, if there is one.
    /// With group effects it is the likelihood-ratio statistic.
    /// </summary>
    public double Deviance { get; }

    /// <summary>
    /// The deviance of the data alone: after the term is added in a sequential table, and without it in a drop-one
    /// table. With group effects it is −2 times the full log-likelihood, and NaN if the fit has none.
    /// </summary>
    public double ResidualDeviance { get; }

    /// <summary>The degrees of freedom of <see cref="ResidualDeviance"/>.</summary>
    public double ResidualDegreesOfFreedom { get; }

    /// <summary>The likelihood-ratio test; null if the term is wholly aliased.</summary>
    public HypothesisTest? Test { get; }

    /// <summary>The name and the test.</summary>
    public override string ToString() => $"{TextTable.Clean(Name)}: {Test?.ToString() ?? "aliased"}";
}
