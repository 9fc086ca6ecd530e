namespace BayesGlm.Priors.Terms;

/// <summary>A density under which the misses of some linear functions are independent, and alike.</summary>
/// <param name="stated">The functions and their targets, in units of the density's scale.</param>
internal abstract class LinearTerm(PenaltyRow[] stated) : PriorTerm
{
    /// <summary>How far a bootstrap draw has moved each target.</summary>
    private readonly double[] shifts = new double[stated.Length];

    public override PenaltyRow[] Confined =>
        [.. stated.Select((row, k) => row with { Target = row.Target + shifts[k] })];

    public override Action<Evaluation> Bind(TermContext context) =>
        Bind(FunctionsOf(context), context.Weight, addsCurvature: true);

    public override double Misfit(double[] coefficients) =>
        Confined.Sum(row => Fall(Entry.Dot(row.Coefficients, coefficients) - row.Target).Value);

    public override PriorTerm GivenZeros(bool[] omitted)
    {
        Entry[] Remaining(PenaltyRow row) =>
            Array.FindAll(row.Coefficients, entry => !omitted[entry.Index % omitted.Length]);
        IEnumerable<PenaltyRow> rows = Confined.Select(row => row with { Coefficients = Remaining(row) });
        return With([.. rows.Where(row => row.Coefficients.Length > 0)]);
    }

    public override PriorTerm MeasuredFrom(double[] origin)
    {
        PenaltyRow Shifted(PenaltyRow row) => row with { Target = row.Target - Entry.Dot(row.Coefficients, origin) };
        return With(Array.ConvertAll(Confined, Shifted));
    }

    public override PriorTerm ForDraws() => With(stated);

    public override void Redraw(RandomStream random) => Draw(random, shifts, []);

    /// <summary>The functions in working coefficients.</summary>
    protected Entry[][] FunctionsOf(TermContext context) =>
        Array.ConvertAll(stated, row => context.Parameters.ToWorking(row.Coefficients));

    protected Action<Evaluation> Bind(Entry[][] functions, double weight, bool addsCurvature) => at =>
    {
        for (int k = 0; k < functions.Length; k++)
        {
            Add(at, functions[k], stated[k].Target + shifts[k], weight, addsCurvature && at.HasCurvature);
        }
    };

    /// <summary>The same density of other functions.</summary>
    protected abstract LinearTerm With(PenaltyRow[] rows);

    /// <summary>How far the log density of one miss is below its peak, with the derivatives of that.</summary>
    protected abstract (double Value, double Slope, double Curvature) Fall(double miss);

    [MethodImpl(Lanes.Hot)]
    private void Add(Evaluation at, Entry[] function, double target, double weight, bool addsCurvature)
    {
        double miss = Entry.Dot(function, at.Point) - target;
        (double fall, double slope, double curvature) = Fall(miss);
        double pull = weight * slope;

        // Fisher's curvature stands in where the observed one fails, so it must not be negative.
        double bend = weight * (at.Wanted == Derivatives.Observed ? curvature : Math.Max(curvature, 0));
        at.Value -= weight * fall;
        at.Magnitude += Math.Abs(pull) * (Math.Abs(miss) + Math.Abs(target)) + (weight * fall);
        for (int k = 0; k < function.Length; k++)
        {
            Entry entry = function[k];
            at.Gradient[entry.Index] -= pull * entry.Value;
            for (int l = 0; l <= k && addsCurvature; l++)
            {
                at.Curvature[entry.Index, function[l].Index] += bend * entry.Value * function[l].Value;
            }
        }
    }
}
