namespace BayesGlm.Design;

/// <summary>The weighted standard deviations of a design's columns, with the total weight as divisor.</summary>
internal static class ColumnDeviations
{
    /// <summary>A column that varies by less than this share of its mean varies by rounding alone.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A constant column gets exactly 0, and a factor is never expanded.</summary>
    public static double[] Of(DesignMatrix x, double[] weights)
    {
        double[] deviations = new double[x.Columns], work = new double[x.Rows], shares = [.. weights];
        Vectors.Scale(shares, 1 / Vectors.Sum(weights));
        foreach (DenseColumn column in x.Dense.Where(column => !column.Summary.IsConstant))
        {
            double scale = Standardiser.ScaleFor(column.Summary.Spread);
            TileKernels.Best.Pack(column.Values, column.Summary.Mean, scale, work);
            TileKernels.Best.Pack(work, Vectors.Dot(shares, work), 1, work);
            TensorPrimitives.Multiply(work, work, work);
            double deviation = Math.Sqrt(Vectors.Dot(shares, work)) / scale;
            deviations[column.Column] = BeyondRounding(deviation, column.Summary.Mean);
        }

        Array.ForEach(x.Factors, term => WriteFactor(term, shares, deviations));
        return deviations;
    }

    /// <summary>A column's variance is that within the cells plus that between them.</summary>
    private static void WriteFactor(FactorTerm term, double[] shares, double[] deviations)
    {
        double scale = term.Multiplier is null ? 1 : Standardiser.ScaleFor(Vectors.Largest(term.Multiplier));
        var cells = new (double Share, double Mean, double Squares)[term.Coding.Length];
        for (int i = 0; i < shares.Length; i++)
        {
            ref var cell = ref cells[term.Cells[i]];
            double value = scale * (term.Multiplier?[i] ?? 1), miss = value - cell.Mean;
            cell.Share += shares[i];
            cell.Mean += miss * (shares[i] / cell.Share);
            cell.Squares += shares[i] * miss * (value - cell.Mean);
        }

        double total = cells.Sum(cell => cell.Share);
        foreach ((int column, Entry[] uses) in Entry.Transpose(term.Coding, deviations.Length).Index())
        {
            double inside = uses.Sum(use => cells[use.Index].Share);
            double mean = uses.Sum(use => cells[use.Index].Share / total * use.Value * cells[use.Index].Mean);
            double within = uses.Sum(use => use.Value * use.Value * cells[use.Index].Squares);
            double between = uses.Sum(
                use => cells[use.Index].Share * Math.Pow((use.Value * cells[use.Index].Mean) - mean, 2));
            double outside = Math.Max(total - inside, 0) * mean * mean;
            deviations[column] += BeyondRounding(Math.Sqrt(within + between + outside), mean) / scale;
        }
    }

    private static double BeyondRounding(double deviation, double mean) =>
        deviation > Rounding * Math.Abs(mean) ? deviation : 0;
}
