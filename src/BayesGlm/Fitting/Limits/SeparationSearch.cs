using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>
/// Finds which of some loose cells a direction can take to 0 while it holds all others still. Only the null space of
/// those others is searched, which is usually tiny, and every claim is checked against all rows.
/// </summary>
internal sealed class SeparationSearch
{
    private readonly LogPosterior posterior;
    private readonly Execution execution;
    private readonly Recession cells;
    private readonly RandomStream random = new(0, 0);
    private readonly double[] margins;
    private readonly bool[] isLoose;
    private readonly double tie;

    private SeparationSearch(LogPosterior posterior, Execution execution)
    {
        this.posterior = posterior;
        this.execution = execution;
        cells = new(posterior.Sample, posterior.Family, execution);
        margins = GC.AllocateUninitializedArray<double>(cells.IsEmpty.Length);
        isLoose = [.. cells.IsEmpty];
        tie = Math.Clamp(1e-14 * posterior.Sample.Design.Magnification, 1e-11, 1e-6);
    }

    /// <summary>The whole separation; null if there is none.</summary>
    public static Separation? Everywhere(LogPosterior posterior, Execution execution) =>
        InAllRows(posterior, search => search.Run(null), execution);

    /// <summary>
    /// The separation among the cells that a Newton step moves clearly outwards, and those known to go. There may be
    /// more.
    /// </summary>
    public static Separation? AlongStep(
        LogPosterior posterior, double[] step, double unit, Separation? known, Execution execution) =>
        InAllRows(posterior, search => search.RunAlong(step, unit, known), execution);

    /// <summary>
    /// More rows leave fewer directions, so rows whose sample is not separated are not. A direction that separates the
    /// sample is tried on them all, and any that it fails join the sample for the next search.
    /// </summary>
    private static Separation? InAllRows(
        LogPosterior posterior, Func<SeparationSearch, Separation?> find, Execution execution)
    {
        Separation? found;
        do
        {
            found = find(new(posterior, execution));
        }
        while (found is not null
            && posterior.Rows.Seek(new Offenders(posterior.Family, found.Direction, found.Tie), execution));

        return found;
    }

    private Separation? RunAlong(double[] step, double unit, Separation? known)
    {
        // The sample may have grown since.
        bool[]? isKnown = known?.IsSeparated.Length < isLoose.Length
            ? cells.SeparatedBy(known.Direction, known.Tie)
            : known?.IsSeparated;
        cells.Margins(step, margins);
        for (int cell = 0; cell < isLoose.Length; cell++)
        {
            isLoose[cell] &= margins[cell] > 0.01 * unit || isKnown?[cell] == true;
        }

        return Run(step);
    }

    private Separation? Run(double[]? guess)
    {
        if (!isLoose.Contains(true))
        {
            return null;
        }

        Subspace space = FreeDirections();
        while (space.Dimension > 0)
        {
            if (Probe(space) is not { } probe)
            {
                continue;
            }

            if (!isLoose.Contains(true))
            {
                break;
            }

            double[] first = space.Coordinates(guess ?? probe);
            (double[]? direction, int[] cancelling) = new SeparatingDirection(space.Dimension)
                .Find(Vectors.Norm(first) > 0 ? first : space.Coordinates(probe), trial => Weakest(space, trial), tie);
            if (direction is not null)
            {
                return Describe(space, space.Vector(direction), probe);
            }

            Array.ForEach(cancelling, cell => isLoose[cell] = false);
        }

        return null;
    }

    private Subspace FreeDirections()
    {
        Parameters parameters = posterior.Parameters;
        var space = Subspace.NearlyNull(cells.ConstraintMatrix(isLoose), parameters.Size, execution);

        // No direction may move a held coefficient, or a function on which the prior is proper.
        IEnumerable<Entry[]> held = Enumerable.Range(0, parameters.Size)
            .Where(j => posterior.Held?[j] == true)
            .Select(Entry[] (j) => [new(j, 1)]);
        IEnumerable<Entry[]> penalised = posterior.Prior.Confined
            .Select(square => parameters.ToWorking(square.Coefficients));
        foreach (Entry[] condition in held.Concat(penalised))
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            double[] normal = Entry.ToDense(condition, parameters.Size);
            space.Restrict(normal, tie * Vectors.Largest(normal));
        }

        return space;
    }

    /// <summary>
    /// Tries a random direction of the space, which moves whatever any direction there moves. If a fixed cell moves,
    /// the space is narrowed and there is no result. Otherwise the loose cells that stand still become fixed.
    /// </summary>
    private double[]? Probe(Subspace space)
    {
        double[] probe = [];
        bool[] moves = new bool[isLoose.Length];

        // Among millions of rows, one may lie at right angles to one random direction, but not to two.
        for (int round = 0; round < Math.Min(2, space.Dimension); round++)
        {
            double Coordinate(int _) => Math.CopySign(1 + random.Uniform(), random.Normal());
            probe = space.Vector([.. Enumerable.Range(0, space.Dimension).Select(Coordinate)]);
            Vectors.Scale(probe, 1 / Vectors.Norm(probe));
            cells.Margins(probe, margins);
            (int worst, double most) = (-1, tie);
            for (int cell = 0; cell < margins.Length; cell++)
            {
                double size = Math.Abs(margins[cell]);
                moves[cell] |= size > tie;
                (worst, most) = size > most && !isLoose[cell] ? (cell, size) : (worst, most);
            }

            if (worst >= 0)
            {
                space.Restrict(cells.Vector(worst), 0);
                return null;
            }
        }

        for (int cell = 0; cell < moves.Length; cell++)
        {
            isLoose[cell] &= moves[cell];
        }

        return probe;
    }

    private (int Cell, double[] Vector) Weakest(Subspace space, double[] coordinates)
    {
        int cell = LeastMargin(space.Vector(coordinates));
        return (cell, space.Coordinates(cells.Vector(cell)));
    }

    private int LeastMargin(double[] direction)
    {
        cells.Margins(direction, margins);
        int least = Array.IndexOf(isLoose, true);
        for (int cell = least; cell < margins.Length; cell++)
        {
            least = isLoose[cell] && margins[cell] < margins[least] ? cell : least;
        }

        return least;
    }

    private Separation Describe(Subspace space, double[] direction, double[] probe)
    {
        // A little of the probe, too little to undo a margin, leaves no free coefficient standing still by chance.
        if (space.Dimension > 1)
        {
            double least = margins[LeastMargin(direction)];
            cells.Margins(probe, margins);
            Vectors.AddScaled(direction, 0.1 * least / Vectors.Largest(margins), probe);
        }

        Basis basis = posterior.Basis;
        int predictors = cells.Predictors;
        double[] free = basis.ToUserWithoutNoise(probe, tie, predictors), way = basis.ToUser(direction, predictors);
        bool[] held = posterior.Held is null ? new bool[posterior.Size] : [.. posterior.Held];
        foreach (int pivot in space.Pivots())
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            held[pivot] = true;
        }

        int Sign(double value, int j) => value == 0 ? 0 : way[j] < 0 ? -1 : 1;
        return new(direction, isLoose, held, tie) { Signs = [.. free.Select(Sign)] };
    }
}
