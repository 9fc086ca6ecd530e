using BayesGlm.Inference.Hypotheses;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>Tests that all the coefficients of some terms are 0. Aliased ones are left out.</summary>
    /// <param name="names">
    /// Terms, such as <c>zone:age</c>, or coefficients. In a multinomial, one without a category covers all.
    /// A term of a part begins with its name, as in <c>zero:age</c>.
    /// </param>
    /// <exception cref="GlmException">
    /// A name is unknown, a coefficient is infinite, or the fit has no covariance.
    /// </exception>
    public HypothesisTest WaldTest(params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        return Wald.OfZeros(State, names);
    }

    /// <summary>Tests the linear hypothesis Lβ = values. Rows that follow from earlier ones are left out.</summary>
    /// <param name="restrictions">
    /// L: a row for each restriction, and a column for each of <see cref="Coefficients"/>.
    /// </param>
    /// <param name="values">What each row equals under the hypothesis.</param>
    /// <exception cref="GlmException">
    /// The sizes differ, the rows contradict each other or involve an aliased or infinite coefficient, or the fit has
    /// no covariance.
    /// </exception>
    public HypothesisTest WaldTest(Matrix<double> restrictions, double[] values)
    {
        ArgumentNullException.ThrowIfNull(restrictions);
        ArgumentNullException.ThrowIfNull(values);
        return Wald.OfMatrix(State, restrictions, values);
    }

    /// <summary>
    /// The exponential of each coefficient: an odds ratio under the logit link, a ratio of rates, risks or means under
    /// the log link, and a hazard ratio under the complementary log-log. Intervals and tests are those of the
    /// coefficient, so a test is of a ratio of 1. Those of a part are ratios of its odds or its value.
    /// </summary>
    /// <exception cref="GlmException">The link is another.</exception>
    public NamedList<Coefficient> Ratios() => Family.Link.GivesRatios
        ? Coefficients.Map(coefficient => coefficient.Exponential())
        : throw GlmException.Of(
            $"Under the {Family.Link} link a coefficient is not the log of a ratio.",
            $"Use MarginalEffects, or the logit or log link.");

    /// <summary>
    /// Any smooth function of the coefficients, such as a difference or an LD50, with its error by the delta method.
    /// </summary>
    /// <param name="quantity">
    /// Computes the quantity. It is called several times near the estimates, and must not keep its argument.
    /// </param>
    /// <exception cref="GlmException">
    /// The quantity is not finite or not smooth at the estimates, or the fit has no covariance.
    /// </exception>
    public Coefficient Derive(Func<NamedList<double>, double> quantity) => Derive("derived", quantity);

    /// <inheritdoc cref="Derive(Func{NamedList{double}, double})"/>
    /// <param name="name">What to call the quantity.</param>
    /// <param name="quantity">
    /// Computes the quantity. It is called several times near the estimates, and must not keep its argument.
    /// </param>
    public Coefficient Derive(string name, Func<NamedList<double>, double> quantity)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(quantity);
        return DeltaMethod.Derive(State, name, quantity);
    }
}
