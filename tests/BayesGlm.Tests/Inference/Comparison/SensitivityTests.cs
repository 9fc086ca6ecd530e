using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference.Comparison;

public sealed class SensitivityTests
{
    private static readonly Glm Separated = Refits.Separated("x");

    // Jeffreys' mode is from brglm2, and the reference mode from glm on the adjusted responses.
    [Fact]
    public void EachPriorReplacesTheModelsOwn()
    {
        PriorSensitivity table = Separated.WithPrior(Prior.Normal(0, 1)).Sensitivity([null, Prior.Reference, Prior.Jeffreys]);

        table.Labels.Should().Equal("no prior", "reference", "Jeffreys");
        Close.Relative([double.PositiveInfinity, 0.8581668555, 0.9706495693], table.Fits.Select(fit => fit.Coefficients["x"].Estimate));
        table.ToString().Should().Contain("[0] no prior: the data are separated");
        table.ToString().Should().MatchRegex(@"x +Inf +0\.85817 \(0\.458\) +0\.97065 \(0\.577\)");
    }

    [Fact]
    public void NoPriorsOrAnUnsuitableOneAreRefused()
    {
        Refused(() => Separated.Sensitivity([]), "no priors");
        Refused(() => Separated.Sensitivity([Prior.Jeffreys, Prior.Normal(0, 1).For("z", 0, 1)]), "'z'");
    }
}
