using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Penalised;

/// <summary>
/// Maximises a log posterior less a penalty, for some neighbouring values of λ at once. They share each pass over the
/// rows, and one curvature for as long as their steps shrink fast.
/// </summary>
internal sealed class ProximalNewton
{
    /// <summary>
    /// Added to the diagonal as a share of it, so that a step exists where columns depend on each other. It changes the
    /// steps and not where they end.
    /// </summary>
    private const double Damping = 1e-11;

    /// <summary>Steps that shrink more slowly call for a new curvature.</summary>
    private const double SlowRate = 0.3;

    /// <summary>The curvature of so few coefficients costs no more than a pass.</summary>
    private const int Few = 24;

    /// <summary>That of so many costs less than the further steps which an old one would need.</summary>
    private const int Cheap = 200;

    /// <summary>Shorter runs of a column are slow to come from memory.</summary>
    private const int LeastBlockRows = 256;

    private readonly LogPosterior posterior;
    private readonly Execution execution;
    private readonly SharedSum sum;
    private readonly Objective objective;
    private readonly bool isQuadratic;

    /// <summary>The point whose curvature is in use; null if there is none yet.</summary>
    private Evaluation? curved;

    private double[] curvature = [];
    private bool isHessian;

    public ProximalNewton(LogPosterior posterior, Execution execution)
    {
        WorkingDesign design = posterior.Whole.Design;
        posterior = posterior.WithDesign(design.InBlocksOf(Math.Max(design.BlockRows, LeastBlockRows)));
        (this.posterior, this.execution) = (posterior, execution);
        sum = new(posterior.Whole, posterior.Density, execution);
        objective = posterior.Objective(new RowSum(posterior.Rows, posterior.Density, execution), execution);
        isQuadratic = posterior.Density.IsQuadratic && posterior.Prior.IsConcave;
    }

    /// <summary>The value, gradient and misfit at each of some points, from one pass.</summary>
    public Evaluation[] At(params double[][] points)
    {
        Evaluation[] answers = Array.ConvertAll(
            points, point => new Evaluation(objective).Ask(point, Derivatives.Gradient, wantsMisfit: true));
        sum.Answer(Array.ConvertAll(answers, at => new SharedSum.Question(at)));
        Array.ForEach(answers, objective.AddPrior);
        return answers;
    }

    /// <summary>An evaluation in more columns, as one in these. The others' coefficients must be 0.</summary>
    public Evaluation Narrowed(Evaluation whole, int[] kept)
    {
        var part = new Evaluation(objective) { Value = whole.Value, Magnitude = whole.Magnitude };
        (part.Deviance, part.Pearson) = (whole.Deviance, whole.Pearson);
        DesignMatrix.Gather(whole.Point, kept).CopyTo(part.Point, 0);
        DesignMatrix.Gather(whole.Gradient, kept).CopyTo(part.Gradient, 0);
        return part;
    }

    /// <summary>Runs each climb to its end.</summary>
    /// <param name="climbs">The climbs.</param>
    /// <param name="guess">A point among their maxima, where any first curvature is taken.</param>
    /// <param name="tolerance">How near to end, in standard errors.</param>
    /// <param name="maxSteps">The most steps of a climb.</param>
    public void Maximise(Climb[] climbs, double[]? guess, double tolerance, int maxSteps)
    {
        var accuracy = new StepAccuracy(isQuadratic ? 1e-5 : 0.02, tolerance, posterior.Rows.Count);
        if (curved is null || (!isQuadratic && objective.Size <= Cheap))
        {
            Curve(guess is not null && TryCurve(guess) ? null : climbs[0].At);
        }

        for (Climb[] open = climbs; open is not []; open = Open(open))
        {
            Climb[] ready = Array.FindAll(open, climb => !climb.IsCutting);
            execution.ForEach(ready.Length, (_, k) => ready[k].Propose(
                curvature, isQuadratic || ready[k].At == curved, isHessian, accuracy, execution.Cancellation));

            open = Open(open);
            Evaluation[] trials = open is [] ? [] : At(Array.ConvertAll(open, climb => climb.Trial()));
            foreach ((Climb climb, Evaluation trial) in open.Zip(trials))
            {
                climb.Judge(trial, maxSteps);
            }

            // The first climb that is left has the curvature to itself if need be, so each gets true Newton steps.
            Curve(Open(open) is [Climb first, ..] && IsStale(first) ? first.At : null);
        }

        static Climb[] Open(Climb[] climbs) => Array.FindAll(climbs, climb => climb.Status is null);
    }

    private bool IsStale(Climb climb) =>
        !isQuadratic && climb.At != curved && !climb.IsCutting && (climb.Rate > SlowRate || objective.Size <= Few);

    private void Curve(Evaluation? at)
    {
        if (at is not null)
        {
            curved = TryCurve(at.Point) ? at : throw new ConvergenceException(
                $"The penalised fit of the {posterior.Family} met a mean at the end of its range.",
                "Use a link that keeps the mean inside.");
        }
    }

    /// <summary>Takes the observed curvature where that is positive definite, and otherwise Fisher's.</summary>
    private bool TryCurve(double[] point)
    {
        // Under a bounded link the observed curvature of a row can be 0, which would send a step far out of range.
        bool isBounded = posterior.Family.MeanFunction.IsBounded;
        bool isValid = TryCurve(point, isBounded ? Derivatives.Fisher : Derivatives.Observed);
        return isValid && (isBounded || IsDefinite() || TryCurve(point, Derivatives.Fisher));

        bool IsDefinite() => (posterior.Family.IsConcave && posterior.Prior.IsConcave)
            || new Cholesky(point.Length, execution).TryFactor(curvature);
    }

    private bool TryCurve(double[] point, Derivatives kind)
    {
        curved = objective.At(point, kind);
        curvature = curved.Curvature.Dense;
        isHessian = kind == Derivatives.Observed || posterior.Family.IsCanonical;
        RowProducts.MirrorLower(curvature, point.Length);
        for (int j = 0; j < point.Length; j++)
        {
            ref double diagonal = ref curvature[(j * point.Length) + j];
            diagonal = diagonal == 0 ? 1 : diagonal * (1 + Damping);
        }

        return curved.IsValid;
    }
}
