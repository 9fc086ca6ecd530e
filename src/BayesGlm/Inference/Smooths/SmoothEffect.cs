using BayesGlm.Formulas;
using BayesGlm.Inference.Smooths;
using BayesGlm.Predicting;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>One fitted curve or surface: how much it bends, whether it matters, and its values.</summary>
public sealed class SmoothEffect
{
    private readonly SmoothEstimates own;
    private readonly Estimates estimates;
    private readonly Action<string> requireCovariance;

    internal SmoothEffect(
        EncodedSmooth smooth, SmoothEstimates own, Estimates estimates, Action<string> requireCovariance) =>
        (Encoding, this.own, this.estimates, this.requireCovariance) = (smooth, own, estimates, requireCovariance);

    /// <summary>Its name, as in mgcv: <c>s(age)</c>, <c>s(age):sexM</c> or <c>te(x,z)</c>.</summary>
    public string Name => Encoding.Name;

    /// <summary>How many parameters it is worth. A straight line has 1.</summary>
    public double EffectiveDegreesOfFreedom => own.Freedom;

    /// <summary>The p-value of the hypothesis that it is 0 everywhere, by the test of Wood (2013).</summary>
    /// <exception cref="GlmException">The fit has no covariance.</exception>
    public double PValue => Test.PValue;

    internal EncodedSmooth Encoding { get; }

    internal SmoothTest Test => field ??= FindTest();

    /// <summary>
    /// What it adds to the linear predictor at one value of each of its variables. It has a mean of 0 over the fitted
    /// rows, unless a number multiplies it, and its interval is the Bayesian one at the chosen smoothing.
    /// </summary>
    /// <param name="values">The value of each variable, as the formula computes it.</param>
    /// <exception cref="GlmException">They are too many or too few, or the fit has no covariance.</exception>
    public Prediction At(params ReadOnlySpan<double> values)
    {
        if (values.Length != Encoding.Basis.Margins.Length)
        {
            string[] names = Array.ConvertAll(Encoding.Basis.Margins, margin => margin.Name);
            throw GlmException.Of($"{Quoted.Text(Name)} needs one value for each of {Quoted.List(names)}.");
        }

        requireCovariance("A smooth's band");
        double[] row = new double[estimates.Aliased.Length];
        double[][] columns = Encoding.Basis.At(Array.ConvertAll(values.ToArray(), double[] (value) => [value]));
        Array.ConvertAll(columns, column => column[0]).CopyTo(row, Encoding.FirstColumn);
        double[] function = estimates.Basis.ToWorking(row);
        double value = Vectors.Dot(function, estimates.Point), error = estimates.StandardErrorOf(function);
        return new(0, value, error, new LinkScale(estimates.DegreesOfFreedomOf(function), null), value, error);
    }

    /// <summary>Its name and its effective degrees of freedom.</summary>
    public override string ToString() =>
        $"{TextTable.Clean(Name)}: {TextTable.Number(EffectiveDegreesOfFreedom, 4)} effective degrees of freedom";

    private SmoothTest FindTest()
    {
        requireCovariance("The test of a smooth");
        (int first, int count, int size) = (Encoding.FirstColumn, Encoding.Basis.Columns, estimates.Aliased.Length);
        double[] covariance = estimates.Basis.CovarianceToUser(estimates.Covariance);
        return SmoothTest.Of(
            own,
            Vector<double>.Build.Dense(estimates.UserPoint()[first..(first + count)]),
            Matrix<double>.Build.Dense(count, count, (i, j) => covariance[((first + i) * size) + first + j]),
            estimates.DegreesOfFreedom);
    }
}
