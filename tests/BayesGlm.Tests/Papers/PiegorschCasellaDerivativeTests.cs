using BayesGlm.Design;
using BayesGlm.Estimators.EmpiricalBayes;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Model;
using BayesGlm.Model.Evaluating;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using BayesGlm.Tests.EmpiricalBayes;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Papers;

/// <summary>
/// The marginal likelihood's derivatives away from the optimum, which the paper misprints. Parameters are ordered β, γ, λ;
/// a Hessian is its lower triangle by columns. The values come from R, where they were checked numerically.
/// </summary>
public class PiegorschCasellaDerivativeTests
{
    [Fact]
    public void Binomial_under_the_logit() => AssertDerivatives(
        Cases.NasalModel(), [-1, 0.007, 50], -8.29891025875, [0.1920573371, 365.8889366, 0.0007108264014],
        [-14.96981448, -2495.574533, 0.004850139618, -742762.8566, 5.098127994, -0.0001605277543]);

    [Fact]
    public void Binomial_under_Whittemores_link() => AssertDerivatives(
        Cases.NasalModel(), [2.8, 0.0007, 16, 50], -8.07190127937, [-131.4094332, -1699.322922, 7.92542864, 0.003750911419],
        [-3907.974788, -51236.17281, 227.7258563, -1.232777201, -13506214.36, 2511.352692, -7.897113534, -13.75012369, 0.07465574425, -0.0002195130993]);

    [Fact]
    public void Poisson_by_exposure() => AssertDerivatives(
        Cases.DoctorsModel(), [1.5, 0.8, 0.3, 2], -42.6141976648, [-16.64506214, -24.23042448, -14.16278926, -0.6390047311],
        [-142.1895246, -156.1392184, -96.83574102, -7.434142085, -376.0240596, -119.879292, -6.805556715, -96.83574102, -5.587688904, -0.6057059558]);

    [Fact]
    public void Normal() => AssertDerivatives(
        Cases.NormalModel(), [3, -0.4, 2], -105.683516373, [-11.97013166, -60.17175455, -1.84227167],
        [-40.1667381, -296.1464042, -3.692447125, -2746.342308, -14.8935603, -0.05983652255]);

    [Fact]
    public void Gamma() => AssertDerivatives(
        Cases.GammaModel(), [8, -1, 3], -150.759179665, [-5.742838599, -24.34277542, -0.2131295001],
        [-19.16111908, -78.07116929, -0.9356074117, -325.022852, -3.593965826, 0.08086813387]);

    [Fact]
    public void The_slope_in_one_over_lambda_at_the_ordinary_fit()
    {
        Close.Relative(36.00954859, SlopeAtInfinity(Cases.NasalModel()));
        Close.Relative(-74.34812922, SlopeAtInfinity(Cases.DoctorsModel("a + smoker + I(a^2) + a:smoker")));
        Close.Relative(-75, SlopeAtInfinity(Cases.NasalModel(Link.Whittemore(117.0 / 7))));
    }

    private static double SlopeAtInfinity(Glm model) => -1e80 * Differentiate(model, [.. model.Fit().Coefficients.Select(c => c.Estimate), 1e40]).Gradient[^1];

    private static void AssertDerivatives(Glm model, double[] at, double value, double[] gradient, double[] hessian)
    {
        (double found, double[] slopes, Matrix<double> bends) = Differentiate(model, at);

        Close.Relative(value, found, 1e-11);
        Close.Relative(gradient, slopes, 1e-9);
        Close.Relative(hessian, Enumerable.Range(0, at.Length).SelectMany(j => bends.Column(j).Skip(j)), 1e-9);
    }

    /// <summary>Evaluates the objective, whose parameters are the working coefficients, log λ and γ, and changes back.</summary>
    private static (double Value, double[] Gradient, Matrix<double> Hessian) Differentiate(Glm model, double[] at)
    {
        Likelihood likelihood = model.Likelihood;
        WorkingDesign design = Standardiser.Standardise(likelihood.Data.Design).Design;
        (int columns, int size, double precision) = (design.Columns, at.Length, at[^1]);
        var change = Matrix<double>.Build.Dense(size, size);
        change.SetSubMatrix(0, 0, Matrix<double>.Build.DenseOfColumnArrays(design.Basis.Vectors.Select(vector => Entry.ToDense(vector, columns))).Inverse());
        change[size - 1, columns] = 1;
        change[columns, size - 1] = 1 / precision;
        double[] point = [.. change * Vector<double>.Build.Dense(at)];
        point[columns] = Math.Log(precision);

        var units = Units.Of(likelihood, Mixtures.Choose(likelihood.Model, null, new()));
        var glm = new LogPosterior(new Batch(design, likelihood.Data.Offset, likelihood.Data.Responses), model.Family);
        var marginal = new MarginalLikelihood(glm, units, freesGamma: size > columns + 1);
        Evaluation result = marginal.Posterior.Objective(Execution.Default).At(point, Derivatives.Observed);

        Matrix<double> hessian = change.Transpose() * Matrix<double>.Build.Dense(size, size, (i, j) => -result.Curvature[i, j]) * change;
        hessian[size - 1, size - 1] -= result.Gradient[columns] / precision / precision;
        double saturated = (likelihood with { RowWeights = null }).Saturated(model.Family, 1);
        return (saturated + result.Value, [.. change.Transpose() * Vector<double>.Build.Dense(result.Gradient)], hessian);
    }
}
