namespace BayesGlm.Tests.Inference;

public class SavedNumberTests
{
    [Fact]
    public void A_column_scaled_by_any_power_of_two_loads_with_the_same_bits()
    {
        foreach (int exponent in Enumerable.Range(20, 10).Append(958))
        {
            Dataset data = Dataset.Empty.With("x", new[] { 0, 0.3, 0.6, 1.5 }.Select(x => Math.ScaleB(x, exponent))).With("y", [1, 3, 2, 6]);
            GlmFit fit = Glm.FromFormula("y ~ x", data, Family.Poisson()).Fit();
            GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save))).Predict(data).Should().Equal(fit.Predict(data));
        }
    }
}
