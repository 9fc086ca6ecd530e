using BayesGlm.Tests.Fitting;

namespace BayesGlm.Tests.Warnings;

/// <summary>A warning that sound fits get is soon ignored. These are all the fits whose answers R gives.</summary>
public class SoundFitTests
{
    [Theory]
    [InlineData("r-fits.json")]
    [InlineData("jeffreys.json")]
    [InlineData("hard-cases/cases.json")]
    public void Few_are_warned(string file)
    {
        KnownCase[] sound = [.. KnownCase.All(file).Where(known => known.Expect is { Error: null, Separation: false })];
        string[] warned = [.. sound.SelectMany(known => known.Model().Fit().Warnings.Select(warning => $"{known.Name}: {warning}"))];
        warned.Should().HaveCountLessThanOrEqualTo(sound.Length / 20);
    }
}
