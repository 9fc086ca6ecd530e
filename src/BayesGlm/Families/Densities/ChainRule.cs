using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>Takes a block's first predictor η through a link's curves to u, and derivatives in u back to η.</summary>
internal static class ChainRule
{
    /// <summary>The first of a block's scratch rows, which are used here.</summary>
    public const int ScratchRows = 3;

    public static Span<double> Slopes(RowBlock block) => block.Scratch(1);

    public static Span<double> SecondDerivatives(RowBlock block) => block.Scratch(2);

    /// <summary>Each row's u. Without curves that is η itself, and there is nothing to take back.</summary>
    public static Span<double> Forward(Curve[] curves, RowBlock block) =>
        curves.Length == 0 ? block.Predictor(0) : WithDerivatives(curves, block);

    /// <summary>Each row's u, leaving its <see cref="Slopes"/> and <see cref="SecondDerivatives"/> in η.</summary>
    public static Span<double> WithDerivatives(Curve[] curves, RowBlock block)
    {
        Span<double> u = block.Scratch(0);
        Curve.Compose(curves, block.Predictor(0), u, Slopes(block), SecondDerivatives(block));
        return u;
    }

    /// <summary>After <see cref="Forward"/>, turns the score and curvatures in u into those in η.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Backward<T>(RowBlock block, Derivatives wanted)
        where T : struct, ILanes<T>
    {
        Span<double> slopes = Slopes(block), secondDerivatives = SecondDerivatives(block);
        Span<double> scores = block.Score(0), curvatures = block.Curvature(0, 0);
        for (int i = 0; i < slopes.Length; i += T.Count)
        {
            T slope = T.Load(slopes, i), score = T.Load(scores, i);
            T curvature = T.Load(curvatures, i) * slope * slope;
            (score * slope).Store(scores, i);

            // The score has expectation 0, so the link's own second derivative drops out of Fisher's curvature.
            T inEta = wanted == Derivatives.Fisher ? curvature : curvature - (score * T.Load(secondDerivatives, i));
            inEta.Store(curvatures, i);
        }

        for (int k = 1; k < block.Predictors; k++)
        {
            TileKernels.Best.MultiplyEach(block.Curvature(k, 0), slopes, block.Curvature(k, 0));
        }
    }
}
