namespace BayesGlm.Priors.Terms;

/// <summary>Independent functions of the coefficients, each with a standard t distribution.</summary>
internal sealed class StudentTerm(PenaltyRow[] stated, double freedom) : LinearTerm(stated)
{
    private const int MostSteps = 200;

    public override bool IsConcave => false;

    public override void Draw(RandomStream random, Span<double> misses, Span<double> scales)
    {
        foreach (ref double miss in misses)
        {
            miss = random.Student(freedom);
        }
    }

    /// <summary>
    /// Data that disagree with a t prior can either prevail or give way. Taking all else as normal, each miss is
    /// climbed to from the prior's centre and from that of all else.
    /// </summary>
    public override IEnumerable<(Entry[] Function, double Shift)> OtherPeaks(
        double[] coefficients, Func<Entry[], double> varianceOf)
    {
        foreach ((Entry[] function, double target) in Confined)
        {
            double miss = Entry.Dot(function, coefficients) - target;
            (_, double slope, double curvature) = Fall(miss);
            double precision = (1 / varianceOf(function)) - Math.Max(curvature, 0);
            double centre = miss + (slope / precision);
            foreach (double start in precision > 0 && double.IsFinite(centre) ? [0, centre] : Array.Empty<double>())
            {
                double shift = Peak(start, centre, precision) - miss;
                if (Math.Abs(shift) > Math.Sqrt(varianceOf(function)))
                {
                    yield return (function, shift);
                }
            }
        }
    }

    public override void AddDeterminantSlope(
        Parameters parameters, double[] point, double[] inverse, int stride, double[] slope)
    {
        foreach (PenaltyRow row in Confined)
        {
            Entry[] function = parameters.ToWorking(row.Coefficients);
            double miss = Entry.Dot(function, point) - row.Target, square = miss * miss;
            double third = 2 * miss * Weight(miss) * (square - (3 * freedom)) / Math.Pow(freedom + square, 2);
            double pull = -third * row.Variance(parameters, inverse, stride) / 2;
            Array.ForEach(function, entry => slope[entry.Index] += pull * entry.Value);
        }
    }

    protected override LinearTerm With(PenaltyRow[] rows) => new StudentTerm(rows, freedom);

    protected override (double Value, double Slope, double Curvature) Fall(double miss)
    {
        double square = miss * miss, weight = Weight(miss);
        double fall = (freedom + 1) / 2 * Special.Log1p(square / freedom);
        return (fall, weight * miss, weight * (freedom - square) / (freedom + square));
    }

    /// <summary>The precision of the normal prior that pulls as hard at this miss.</summary>
    private double Weight(double miss) => (freedom + 1) / (freedom + (miss * miss));

    /// <summary>The nearest peak of the density times a normal one, by EM steps, which never pass one.</summary>
    private double Peak(double miss, double centre, double precision)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            miss = centre * precision / (precision + Weight(miss));
        }

        return miss;
    }
}
