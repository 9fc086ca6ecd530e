namespace BayesGlm.Fitting.Penalised;

/// <summary>Σ a|γ| + ½ bγ² over some working coefficients. An infinite a holds its coefficient at 0.</summary>
/// <param name="Absolute">Each one's a.</param>
/// <param name="Square">Each one's b.</param>
internal sealed record Penalty(double[] Absolute, double[] Square)
{
    public Penalty Times(double factor)
    {
        var scaled = new Penalty([.. Absolute], [.. Square]);
        Vectors.Scale(scaled.Absolute, factor);
        Vectors.Scale(scaled.Square, factor);
        return scaled;
    }

    public Penalty Take(int[] kept) => new(DesignMatrix.Gather(Absolute, kept), DesignMatrix.Gather(Square, kept));

    /// <summary>Its rise between two points, summed by coefficient so that a small one keeps its digits.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Rise(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double rise = 0;
        for (int j = 0; j < from.Length; j++)
        {
            if (from[j] != to[j])
            {
                rise += Absolute[j] * (Math.Abs(to[j]) - Math.Abs(from[j]));
                rise += Square[j] * (to[j] - from[j]) * (to[j] + from[j]) / 2;
            }
        }

        return rise;
    }
}
