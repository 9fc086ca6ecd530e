namespace BayesGlm.Plots;

/// <summary>
/// A Gaussian kernel estimate of a density, with Silverman's (1986) bandwidth. The draws are mirrored at their least
/// and greatest, so the density neither spills over a bound nor sags beside it. They are binned, so its cost does not
/// grow with them.
/// </summary>
internal sealed class KernelDensity
{
    private const int Bins = 2_048;

    /// <summary>The kernel is negligible beyond so many bandwidths.</summary>
    private const double Reach = 5;

    private readonly double[] shares = new double[Bins];
    private readonly double bandwidth, start, step;

    /// <summary>
    /// It can be read within the range. Infinite draws take their share of probability with them. Known bounds take the
    /// place of the least and greatest draws.
    /// </summary>
    public KernelDensity(Marginal quantity, Interval range, Interval? bounds = null)
    {
        double[] finite = Array.FindAll(quantity.Values, double.IsFinite);
        double interquartile = quantity.Quantile(0.75) - quantity.Quantile(0.25), width = range.Upper - range.Lower;
        double spread = new[] { quantity.StandardDeviation, interquartile / 1.34, width }.Where(each => each > 0).Min();
        bandwidth = Math.Max(0.9 * spread * Math.Pow(finite.Length, -0.2), width / 400);
        start = range.Lower - (Reach * bandwidth);
        step = (width + (2 * Reach * bandwidth)) / Bins;

        (double least, double most) = bounds ?? new(finite.Min(), finite.Max());
        foreach (double draw in finite)
        {
            foreach (double image in (ReadOnlySpan<double>)[draw, least - (draw - least), most + (most - draw)])
            {
                if ((image - start) / step is >= 0 and < Bins and var bin)
                {
                    shares[(int)bin] += 1.0 / quantity.Values.Length;
                }
            }
        }
    }

    public double At(double x) =>
        shares.Select((share, bin) => share * Kernel(bin, x)).Sum() / (bandwidth * Math.Sqrt(Math.Tau));

    private double Kernel(int bin, double x) =>
        Math.Exp(-0.5 * Math.Pow((start + ((bin + 0.5) * step) - x) / bandwidth, 2));
}
