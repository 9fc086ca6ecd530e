using BayesGlm.Draws;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Approximation;

/// <summary>
/// Demirhan and Hamurkaroglu's sampler, corrected. It alternates a draw of β from its normal conditional with
/// Metropolis-Hastings steps on each log odds, and stays put after a rejection. β is drawn as one block, so that
/// correlated estimates do not slow the chain. Those steps cannot cross from a mode where the prior prevails to one
/// where the estimates do, so a <see cref="ScaleJump"/> comes before each.
/// </summary>
internal sealed class GibbsChain : IMarkovChain
{
    private const int BurnIn = 500;
    private const int MetropolisStepsPerSweep = 4;

    private readonly ScaleModel model;
    private readonly RandomStream random;
    private readonly CancellationToken cancellation;
    private readonly double[][] inverseFactorRows;
    private readonly Matrix<double> unscaledPrecision;
    private readonly Vector<double> score;
    private readonly double[] logOdds, standardized;
    private readonly double proposalSpread;
    private readonly ScaleJump? jump;

    /// <summary>β − μ.</summary>
    private Vector<double> departures;

    public GibbsChain(ScaleModel model, RandomStream random, CancellationToken cancellation)
    {
        (this.model, this.random, this.cancellation) = (model, random, cancellation);
        Matrix<double> inverseFactor = model.Factor.Inverse();
        inverseFactorRows = inverseFactor.ToRowArrays();
        unscaledPrecision = inverseFactor.TransposeThisAndMultiply(inverseFactor);
        score = model.Information * model.Departures;
        standardized = new double[model.Count];
        departures = model.Departures;
        jump = model.Prior.Shrinkages is null ? new(model, random) : null;
        logOdds = jump?.Start() ?? Array.ConvertAll(model.Prior.Shrinkages!, ScaleModel.LogOdds);

        // About 2.4 conditional standard deviations, the best for a random walk in one dimension.
        proposalSpread = model.Prior.HasOneScale ? 2.4 * Math.Sqrt(2.0 / model.Count) : 2;
    }

    public void WarmUp(int? iterations)
    {
        for (int i = 0; i < (iterations ?? BurnIn); i++)
        {
            Advance();
        }
    }

    public bool Advance()
    {
        cancellation.ThrowIfCancellationRequested();
        jump?.Move(logOdds);
        DrawCoefficients();
        if (jump is not null)
        {
            MoveShrinkages();
        }

        return false;
    }

    public void Read(Span<double> parameters)
    {
        for (int j = 0; j < parameters.Length; j++)
        {
            parameters[j] = j < model.Count
                ? model.PriorMeans[j] + departures[j]
                : ScaleModel.ShrinkageAt(logOdds[j - model.Count]);
        }
    }

    /// <summary>
    /// With Q = V⁻¹ + Σ₀⁻¹ = LL′ and z standard normal, Q⁻¹(V⁻¹(b − μ) + Lz) has the conditional mean and the
    /// covariance Q⁻¹.
    /// </summary>
    private void DrawCoefficients()
    {
        double[] scales = [.. Enumerable.Range(0, model.Count).Select(j => model.Scale(logOdds, j))];
        Matrix<double> precision = model.Information.MapIndexed(
            (i, j, information) => information + (unscaledPrecision[i, j] / (scales[i] * scales[j])), Zeros.Include);
        var cholesky = precision.Cholesky();
        Vector<double> noise = Vector<double>.Build.Dense(model.Count, _ => random.Normal());
        departures = cholesky.Solve(score + (cholesky.Factor * noise));
    }

    private void MoveShrinkages()
    {
        double current = LogConditional();
        for (int step = 0; step < MetropolisStepsPerSweep * logOdds.Length; step++)
        {
            int j = step % logOdds.Length;
            double before = logOdds[j];
            logOdds[j] += proposalSpread * random.Normal();
            double proposed = LogConditional();
            (logOdds[j], current) = current - proposed < random.Exponential()
                ? (logOdds[j], proposed)
                : (before, current);
        }
    }

    /// <summary>The log density of the log odds given β: the hyperprior, −Σ log λ and −½‖Γ⁻¹Λ⁻¹(β − μ)‖².</summary>
    private double LogConditional()
    {
        double sum = logOdds.Sum(ScalePrior.LogHyperprior);
        for (int j = 0; j < model.Count; j++)
        {
            double scale = model.Scale(logOdds, j);
            standardized[j] = departures[j] / scale;
            double innovation = Vectors.Dot(inverseFactorRows[j].AsSpan(..(j + 1)), standardized.AsSpan(..(j + 1)));
            sum -= Math.Log(scale) + innovation * innovation / 2;
        }

        return sum;
    }
}
