namespace BayesGlm.Inference.Hypotheses;

/// <summary>Standard errors of functions of the coefficients, from their gradients.</summary>
internal static class DeltaMethod
{
    /// <summary>The first step of a numerical slope, in standard errors.</summary>
    private const double FirstStep = 0.05;

    /// <summary>
    /// The gradient is taken in the working coefficients, so that its errors are not magnified by collinearity.
    /// </summary>
    public static Coefficient Derive(FitState fit, string name, Func<NamedList<double>, double> quantity)
    {
        fit.RequireCovariance("The delta method");
        Estimates estimates = fit.Estimates;
        string[] names = fit.Model.CoefficientNames();
        double[] centre = [.. estimates.UserPoint().Select((value, j) => estimates.IsFinite(j) ? value : double.NaN)];
        double[] values = [.. centre], gradient = new double[estimates.Point.Length];
        var coefficients = new NamedList<double>(names, values);
        double estimate = quantity(coefficients);
        if (!double.IsFinite(estimate))
        {
            string[] lacking = [.. names.Where((_, j) => !estimates.IsFinite(j))];
            string hint = lacking.Length == 0
                ? ""
                : $" It cannot use a coefficient that is aliased or infinite: {Quoted.List(lacking)}.";
            throw GlmException.Of(
                $"The quantity {Quoted.Text(name)} is {estimate} at the estimates, so it has no standard error.{hint}");
        }

        for (int k = 0; k < gradient.Length; k++)
        {
            double error = Math.Sqrt(estimates.Covariance[(k * gradient.Length) + k]);

            // The steps are measured from an origin of the coefficient's size, which tells how fine they can usefully
            // be.
            double origin = Math.Abs(estimates.Point[k]) + error;
            gradient[k] = error > 0
                ? Derivative.At(at => Moved(k, at - origin), origin, Math.Max(FirstStep * error, 1e-6 * origin))
                : 0;
            Moved(k, 0);
        }

        return gradient.All(double.IsFinite)
            ? new(name, estimate, estimates.StandardErrorOf(gradient), estimates.DegreesOfFreedomOf(gradient))
            : throw GlmException.Of(
                $"The quantity {Quoted.Text(name)} is not smooth at the estimates, so the delta method does not apply.",
                $"Derive it from posterior draws.");

        double Moved(int k, double step)
        {
            int first = k / estimates.Basis.Columns * estimates.Basis.UserColumns;
            foreach (Entry entry in estimates.Basis.Vectors[k % estimates.Basis.Columns])
            {
                values[first + entry.Index] = centre[first + entry.Index] + (step * entry.Value);
            }

            return quantity(coefficients);
        }
    }
}
