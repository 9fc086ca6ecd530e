using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Fitting;

/// <summary>A file of new rows, with their means, their multinomial probabilities, or the words of a refusal.</summary>
internal sealed record KnownPrediction(string Data, double[]? Mean, double[][]? Probabilities, string[]? Error)
{
    public void Check(GlmFit fit, Dataset newRows, double tolerance)
    {
        if (Error is not null)
        {
            Refused(() => fit.Predict(newRows), Error);
        }
        else if (Probabilities is not null)
        {
            Close.Relative(Probabilities.SelectMany(row => row), fit.PredictProbabilities(newRows).ToRowMajorArray(), tolerance);
        }
        else
        {
            Close.Relative(Mean!, fit.Predict(newRows), tolerance);
        }
    }
}
