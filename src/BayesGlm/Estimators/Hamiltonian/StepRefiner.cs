namespace BayesGlm.Estimators.Hamiltonian;

internal enum StepOutcome
{
    Whole,

    /// <summary>The step was taken in shorter parts.</summary>
    Refined,

    /// <summary>A step back would be taken in fewer parts, and end elsewhere, so no trajectory may hold it.</summary>
    Irreversible,
}

/// <summary>
/// Takes a step in as many equal parts as keep its error in the energy small (after Bou-Rabee, Carpenter, Kleppe and
/// Liu, 2025). One step size then serves both the bulk and a narrow neck, where a plain step would diverge.
/// </summary>
internal sealed class StepRefiner(Dynamics dynamics)
{
    private const double Tolerance = 2;

    /// <summary>A step that leaves the support in so many parts has met a wall, and no more would help.</summary>
    private const int PartsAtWall = 256;

    /// <summary>One that turns just short of a wall may need far more.</summary>
    private const int MostParts = 4096;

    private readonly PhasePoint start = new(dynamics.Dimension), back = new(dynamics.Dimension);

    [MethodImpl(Lanes.Hot)]
    public StepOutcome Step(PhasePoint point, double size)
    {
        start.CopyFrom(point);
        int parts = 1;
        for (; !Settles(point, size, parts) && parts < MostParts; parts *= 2)
        {
            point.CopyFrom(start);
        }

        for (int fewer = 1; fewer < parts; fewer *= 2)
        {
            back.CopyFrom(point);
            if (double.IsFinite(point.Energy) && Settles(back, -size, fewer))
            {
                return StepOutcome.Irreversible;
            }
        }

        return parts == 1 ? StepOutcome.Whole : StepOutcome.Refined;
    }

    /// <summary>Takes a step in so many parts, and says whether that kept the energy or found a wall.</summary>
    [MethodImpl(Lanes.Hot)]
    private bool Settles(PhasePoint point, double size, int parts)
    {
        double energy = point.Energy;
        for (int part = 0; part < parts && double.IsFinite(point.LogDensity); part++)
        {
            dynamics.Step(point, size / parts);
        }

        return Math.Abs(point.Energy - energy) <= Tolerance
            || (parts >= PartsAtWall && !double.IsFinite(point.LogDensity));
    }
}
