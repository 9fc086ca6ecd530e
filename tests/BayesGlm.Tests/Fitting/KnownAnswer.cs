namespace BayesGlm.Tests.Fitting;

/// <summary>What a fixture knows of a fit, a separation or a refusal. What it leaves out is not checked.</summary>
internal sealed record KnownAnswer
{
    public double RelativeTolerance { get; init; }

    public OrderedDictionary<string, double>? Coefficients { get; init; }

    public OrderedDictionary<string, double>? StandardErrors { get; init; }

    public OrderedDictionary<string, double>? PValues { get; init; }

    public string[] Aliased { get; init; } = [];

    public double? Deviance { get; init; }

    public double? NullDeviance { get; init; }

    public double? ResidualDf { get; init; }

    public double? Dispersion { get; init; }

    public double? EstimatedK { get; init; }

    public bool HasLikelihood { get; init; } = true;

    public double? LogLikelihood { get; init; }

    public double? Aic { get; init; }

    public bool Separation { get; init; }

    /// <summary>The coefficients that diverge on every path to the supremum.</summary>
    public string[] Infinite { get; init; } = [];

    /// <summary>The coefficients that diverge on some paths only, and so have no estimate either.</summary>
    public string[] Undetermined { get; init; } = [];

    /// <summary>Words that the message of a refusal must hold.</summary>
    public string[]? Error { get; init; }

    public void CheckInfinite(IEnumerable<string> names) => names.Order().Should().Equal(Infinite.Concat(Undetermined).Order());

    public void Check(GlmFit fit)
    {
        fit.Coefficients.Where(c => c.IsAliased).Select(c => c.Name).Should().Equal(Aliased);
        Aliased.Should().NotContain(name => !double.IsNaN(fit.Coefficients[name].Estimate));
        CheckEach(fit, Coefficients, c => c.Estimate, RelativeTolerance);
        CheckEach(fit, StandardErrors, c => c.StandardError, RelativeTolerance);

        // A tail area at z magnifies the relative error of z by about z², which is −2 log p.
        double leastPValue = PValues?.Values.Where(p => p > 0).Min() ?? 1;
        CheckEach(fit, PValues, c => c.PValue, RelativeTolerance * (1 - (2 * Math.Log(leastPValue))));
        CheckIfKnown(Deviance, () => fit.Deviance);
        CheckIfKnown(NullDeviance, () => fit.NullDeviance);
        CheckIfKnown(ResidualDf, () => fit.ResidualDegreesOfFreedom);
        CheckIfKnown(Dispersion, () => fit.Dispersion);
        CheckIfKnown(EstimatedK, () => fit.Family.Size);
        CheckIfKnown(LogLikelihood, () => fit.LogLikelihood);
        CheckIfKnown(Aic, () => fit.Aic);
        if (!HasLikelihood)
        {
            fit.LogLikelihood.Should().BeNull();
            fit.Aic.Should().BeNull();
        }
    }

    private static void CheckEach(GlmFit fit, OrderedDictionary<string, double>? expected, Func<Coefficient, double> part, double tolerance)
    {
        if (expected is not null)
        {
            Coefficient[] estimated = [.. fit.Coefficients.Where(c => !c.IsAliased)];
            estimated.Select(c => c.Name).Should().Equal(expected.Keys);
            Close.Relative(expected.Values, estimated.Select(part), tolerance);
        }
    }

    private void CheckIfKnown(double? expected, Func<double?> actual)
    {
        if (expected is { } value)
        {
            double? found = actual();
            found.Should().NotBeNull();
            Close.Relative(value, found.GetValueOrDefault(), RelativeTolerance);
        }
    }
}
