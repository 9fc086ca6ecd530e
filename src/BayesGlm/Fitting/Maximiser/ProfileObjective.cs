namespace BayesGlm.Fitting.Maximiser;

/// <summary>
/// An objective as a function of one block of its parameters, with the others at their best. Where the block trades
/// against the others along a narrow, curved ridge, joint steps crawl, and steps on the profile follow the curve.
/// </summary>
internal sealed class ProfileObjective : IObjective
{
    /// <summary>After so many climbs that found no maximum, there is taken to be none nearby.</summary>
    private const int MostFailures = 12;

    private readonly Newton inner;
    private readonly ParameterBlock block;

    /// <summary>For each parameter of the block, how the best values of the others move with it.</summary>
    private double[][] tangents = [];
    private double highest = double.NegativeInfinity;
    private int failures;

    /// <param name="inner">A maximiser of the joint objective that holds the block.</param>
    /// <param name="block">The parameters of the profile.</param>
    /// <param name="start">A point, in all the parameters, from which to climb at first.</param>
    public ProfileObjective(Newton inner, ParameterBlock block, double[] start)
    {
        this.inner = inner;
        this.block = block;
        Point = start;
    }

    public int Size => block.Length;

    /// <summary>The highest point so far, in all the parameters.</summary>
    public double[] Point { get; private set; }

    public void Evaluate(Evaluation at)
    {
        if (failures >= MostFailures || inner.Maximise(GuessAt(at.Point)) != Outcome.Converged)
        {
            failures += inner.Outcome == Outcome.InvalidStart ? 0 : 1;
            at.Value = double.NaN;
            return;
        }

        Evaluation end = inner.Current;
        (at.Value, at.Magnitude) = (inner.Maximum, end.Magnitude);
        double[][] drifts = new double[Size][];
        for (int k = 0; k < Size; k++)
        {
            double[] mixed = [.. Enumerable.Range(0, Point.Length).Select(j => end.Curvature[block.Start + k, j])];
            drifts[k] = Array.ConvertAll(mixed, element => -element);
            inner.Factor.Solve(drifts[k]);
            at.Gradient[k] = end.Gradient[block.Start + k] - Vectors.Dot(mixed, inner.Step);
            for (int l = 0; l <= k; l++)
            {
                // The Schur complement. In place of Fisher's curvature stands the size of its diagonal.
                double observed = mixed[block.Start + l] + Vectors.Dot(mixed, drifts[l]);
                double standIn = l == k ? Math.Abs(observed) : 0;
                at.Curvature[k, l] = at.Wanted == Derivatives.Fisher ? standIn : observed;
            }
        }

        if (at.Value >= highest - end.Noise)
        {
            Point = [.. inner.Point];
            tangents = drifts;
            highest = at.Value;
        }
    }

    private double[] GuessAt(double[] values)
    {
        double[] guess = [.. Point];
        foreach ((int k, double[] tangent) in tangents.Index())
        {
            Vectors.AddScaled(guess, values[k] - Point[block.Start + k], tangent);
        }

        values.CopyTo(guess, block.Start);
        return guess;
    }
}
