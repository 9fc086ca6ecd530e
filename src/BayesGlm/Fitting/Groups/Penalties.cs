using BayesGlm.Formulas;

namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The penalties of a model's smooths, on its working coefficients. Each has a σ in a point, and a coefficient has the
/// precision Σ weight / σ². As with a group's spread, a σ of 0 is an ordinary maximum: the curve is then straight.
/// </summary>
internal sealed class Penalties
{
    /// <summary>The least σ, as a share of the natural scale. It gives the slopes at 0 to all their digits.</summary>
    private const double Least = 1e-10;

    /// <summary>Ten evenly spaced knots give weights that span about a tenth of this.</summary>
    private const double WideSpan = 1e4;

    /// <summary>For each penalty, the weight of every working coefficient.</summary>
    private readonly double[][] weights;

    private readonly double least;

    /// <param name="smooths">The smooths.</param>
    /// <param name="parameters">The working coefficients, in which each bending one must stand alone.</param>
    /// <param name="start">Where the first σ lies in a point.</param>
    /// <param name="unit">The natural scale of a σ.</param>
    public Penalties(IReadOnlyList<EncodedSmooth> smooths, Parameters parameters, int start, double unit)
    {
        (Start, least) = (start, Least * unit);
        Entry[][] functions = smooths.Count == 0 ? [] : FunctionsOf(parameters.Blocks[0].Basis);
        weights = [.. smooths.SelectMany(smooth => smooth.Weights.Select(own => InWorking(smooth.Penalised, own)))];
        Covered = [.. smooths.SelectMany(smooth => smooth.Penalised).Select(j => functions[j][0].Index)];
        Wide = [.. smooths.SelectMany(smooth => smooth.Weights, (_, own) => own.Max()).Index()
            .Where(greatest => greatest.Item > WideSpan)
            .Select(greatest => (start + greatest.Index, unit * Math.Sqrt(greatest.Item)))];

        Entry Scaled(int j, double weight) => new(functions[j][0].Index, weight * Math.Pow(functions[j][0].Value, 2));
        double[] InWorking(int[] columns, double[] own) =>
            Entry.ToDense([.. columns.Zip(own, Scaled)], parameters.Size);
    }

    public int Start { get; }

    public int Count => weights.Length;

    /// <summary>The working coefficients that some penalty covers.</summary>
    public int[] Covered { get; }

    /// <summary>
    /// The place of each σ whose weights span a wide range, as under uneven knots, with the value that frees all its
    /// coefficients. The likelihood can have a hill at either end of that range, and be level between.
    /// </summary>
    public (int Place, double Roughest)[] Wide { get; }

    /// <summary>Whether each bending coefficient is a multiple of one working coefficient.</summary>
    public static bool Suit(IReadOnlyList<EncodedSmooth> smooths, Basis basis)
    {
        Entry[][] functions = smooths.Count == 0 ? [] : FunctionsOf(basis);
        return smooths.SelectMany(smooth => smooth.Penalised).All(j => functions[j].Length == 1);
    }

    /// <summary>A σ, with its sign, and kept off 0.</summary>
    public double Spread(ReadOnlySpan<double> point, int penalty) =>
        Math.CopySign(Math.Max(Math.Abs(point[Start + penalty]), least), point[Start + penalty]);

    /// <summary>The precision of every working coefficient; none if there is no penalty.</summary>
    public double[] Precisions(double[] point) => Vectors.Combine(
        weights, weights.Select((_, k) => Math.Pow(Spread(point, k), -2)), weights.FirstOrDefault()?.Length ?? 0);

    /// <summary>For each penalty, its share in the precision of each covered coefficient.</summary>
    public double[][] Shares(double[] point)
    {
        double[] precisions = Precisions(point);
        double[] SharesOf(double[] own, int k) =>
            Array.ConvertAll(Covered, j => own[j] / Math.Pow(Spread(point, k), 2) / precisions[j]);
        return [.. weights.Select(SharesOf)];
    }

    private static Entry[][] FunctionsOf(Basis basis) => Entry.Transpose(basis.Vectors, basis.UserColumns);
}
