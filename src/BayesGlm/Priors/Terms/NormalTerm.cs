namespace BayesGlm.Priors.Terms;

/// <summary>A normal density, as independent standard normal functions of the coefficients.</summary>
internal sealed class NormalTerm(PenaltyRow[] stated) : PriorTerm
{
    /// <summary>
    /// How far a bootstrap draw has moved each target. The squares are whitened, so each moves by one standard normal.
    /// </summary>
    private readonly double[] shifts = new double[stated.Length];

    public override PenaltyRow[] Squares =>
        [.. stated.Select((square, k) => square with { Target = square.Target + shifts[k] })];

    public override Action<Evaluation> Bind(TermContext context)
    {
        Entry[][] functions = Array.ConvertAll(stated, square => context.Parameters.ToWorking(square.Coefficients));
        return at =>
        {
            for (int k = 0; k < functions.Length; k++)
            {
                AddSquare(at, functions[k], stated[k].Target + shifts[k], context.Weight);
            }
        };
    }

    public override PriorTerm GivenZeros(bool[] omitted)
    {
        Entry[] Remaining(PenaltyRow square) =>
            Array.FindAll(square.Coefficients, entry => !omitted[entry.Index % omitted.Length]);
        IEnumerable<PenaltyRow> squares = Squares.Select(square => square with { Coefficients = Remaining(square) });
        return new NormalTerm([.. squares.Where(square => square.Coefficients.Length > 0)]);
    }

    public override PriorTerm MeasuredFrom(double[] origin)
    {
        PenaltyRow Shifted(PenaltyRow square) =>
            square with { Target = square.Target - Entry.Dot(square.Coefficients, origin) };
        return new NormalTerm(Array.ConvertAll(Squares, Shifted));
    }

    public override PriorTerm ForDraws() => new NormalTerm(stated);

    public override void Redraw(RandomStream random) => random.FillNormal(shifts);

    [MethodImpl(Lanes.Hot)]
    private static void AddSquare(Evaluation at, Entry[] function, double target, double weight)
    {
        double miss = Entry.Dot(function, at.Point) - target;
        double pull = weight * miss;
        at.Value -= pull * miss / 2;
        at.Magnitude += Math.Abs(pull) * (Math.Abs(miss) + Math.Abs(target));
        for (int k = 0; k < function.Length; k++)
        {
            Entry entry = function[k];
            at.Gradient[entry.Index] -= pull * entry.Value;
            for (int l = 0; l <= k && at.HasCurvature; l++)
            {
                at.Curvature[entry.Index, function[l].Index] += weight * entry.Value * function[l].Value;
            }
        }
    }
}
