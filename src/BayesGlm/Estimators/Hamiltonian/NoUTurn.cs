namespace BayesGlm.Estimators.Hamiltonian;

/// <summary>
/// The No-U-Turn transition (Hoffman and Gelman, 2014), in the form that picks a point of the trajectory in proportion
/// to its density (Betancourt, 2017). The trajectory doubles, forwards or backwards at random, until it turns back on
/// itself.
/// </summary>
internal sealed class NoUTurn(Dynamics dynamics, RandomStream random)
{
    private const int MostDoublings = 10;
    private const double DivergentEnergyError = 1000;

    private readonly Stretch trajectory = new(dynamics.Dimension);
    private readonly Stretch[] additions =
        [.. Enumerable.Range(0, MostDoublings).Select(_ => new Stretch(dynamics.Dimension))];
    private PhasePoint growingEnd = new(dynamics.Dimension), otherEnd = new(dynamics.Dimension);
    private double initialEnergy, acceptanceSum;
    private bool diverged;

    /// <summary>
    /// A trajectory doubles at least so often. Most coordinates can turn back long before a few have got anywhere.
    /// </summary>
    public int LeastDoublings { get; set; }

    /// <summary>The steps of the last trajectory.</summary>
    public int Steps { get; private set; }

    /// <summary>What takes the steps, if not the dynamics alone.</summary>
    public StepRefiner? Refiner { get; init; }

    /// <summary>
    /// Moves the point. The acceptance is the mean Metropolis probability of the points visited, by which the step is
    /// tuned.
    /// </summary>
    public (double Acceptance, bool Diverged) Transition(PhasePoint point, double stepSize)
    {
        random.FillNormal(point.Momentum);
        initialEnergy = point.Energy;
        acceptanceSum = 0;
        Steps = 0;
        diverged = false;
        growingEnd.CopyFrom(point);
        otherEnd.CopyFrom(point);
        trajectory.StartAt(point, logWeight: 0);

        for (int depth = 0; depth < MostDoublings; depth++)
        {
            if (random.Uniform() < 0.5)
            {
                (growingEnd, otherEnd) = (otherEnd, growingEnd);
                stepSize = -stepSize;
                trajectory.Reverse();
            }

            Stretch addition = additions[depth];
            if (!Grow(addition, depth, stepSize) || !Join(trajectory, addition, depth + 1, favourAddition: true))
            {
                break;
            }
        }

        point.CopyFrom(trajectory.Choice);
        return (acceptanceSum / Steps, diverged);
    }

    /// <summary>
    /// Fills a stretch with the next 2^depth steps. False if it must be discarded, because it turns back or diverges.
    /// </summary>
    private bool Grow(Stretch stretch, int depth, double stepSize)
    {
        if (depth > 0)
        {
            Stretch addition = additions[depth - 1];
            return Grow(stretch, depth - 1, stepSize)
                && Grow(addition, depth - 1, stepSize)
                && Join(stretch, addition, depth, favourAddition: false);
        }

        StepOutcome outcome = Refiner?.Step(growingEnd, stepSize) ?? PlainStep(stepSize);
        Steps++;
        double error = growingEnd.Energy - initialEnergy;
        if (!double.IsFinite(error) || error > DivergentEnergyError)
        {
            diverged = !dynamics.Density.HasWalls || double.IsFinite(growingEnd.LogDensity);
            return false;
        }

        // A step that had to be refined counts against its size.
        acceptanceSum += outcome == StepOutcome.Whole ? Math.Min(1, Math.Exp(-error)) : 0;
        stretch.StartAt(growingEnd, -error);
        return outcome != StepOutcome.Irreversible;
    }

    private StepOutcome PlainStep(double stepSize)
    {
        dynamics.Step(growingEnd, stepSize);
        return StepOutcome.Whole;
    }

    /// <summary>
    /// Appends one stretch to another, chooses between their points, and says whether the whole has yet to turn back.
    /// </summary>
    private bool Join(Stretch stretch, Stretch addition, int depth, bool favourAddition)
    {
        double gap = addition.LogWeight - stretch.LogWeight;
        if (random.Uniform() < (favourAddition ? Math.Exp(gap) : Special.Logistic(gap)))
        {
            stretch.Choice.CopyFrom(addition.Choice);
        }

        stretch.LogWeight += Math.Max(gap, 0) + Special.Log1p(Math.Exp(-Math.Abs(gap)));

        // The last two tests look across the seam, and catch a trajectory that has come full circle.
        bool goesOn = depth < LeastDoublings
            || (MovesApart(stretch.First, addition.Last, stretch.Sum, addition.Sum)
                && MovesApart(stretch.First, addition.First, stretch.Sum, addition.First)
                && MovesApart(stretch.Last, addition.Last, stretch.Last, addition.Sum));
        Vectors.AddScaled(stretch.Sum, 1, addition.Sum);
        addition.Last.AsSpan().CopyTo(stretch.Last);
        return goesOn;
    }

    /// <summary>Whether the momenta at both ends point along the total momentum, which is given in two parts.</summary>
    private static bool MovesApart(
        ReadOnlySpan<double> first, ReadOnlySpan<double> last, ReadOnlySpan<double> part, ReadOnlySpan<double> rest) =>
        Vectors.Dot(first, part) + Vectors.Dot(first, rest) > 0
        && Vectors.Dot(last, part) + Vectors.Dot(last, rest) > 0;

    /// <summary>
    /// Consecutive points of a trajectory: the momenta at its ends and their sum over it, its total weight, and the
    /// point it offers.
    /// </summary>
    private sealed class Stretch(int dimension)
    {
        public double[] First { get; private set; } = new double[dimension];

        public double[] Last { get; private set; } = new double[dimension];

        public double[] Sum { get; } = new double[dimension];

        public PhasePoint Choice { get; } = new(dimension);

        public double LogWeight { get; set; }

        public void StartAt(PhasePoint point, double logWeight)
        {
            ReadOnlySpan<double> momentum = point.Momentum;
            momentum.CopyTo(First);
            momentum.CopyTo(Last);
            momentum.CopyTo(Sum);
            Choice.CopyFrom(point);
            LogWeight = logWeight;
        }

        public void Reverse() => (First, Last) = (Last, First);
    }
}
