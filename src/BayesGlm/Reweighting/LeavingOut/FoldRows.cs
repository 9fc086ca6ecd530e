using BayesGlm.Draws;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>
/// A fold's log-likelihood as a function of its new levels' standardised effects, for a run of draws at a time. Each
/// array of numbers has one for each draw of the run.
/// </summary>
internal sealed class FoldRows
{
    /// <summary>The step of the differences, as a share of the spread that the new effects give a predictor.</summary>
    private const double Step = 1e-3;

    private readonly EffectTree tree;
    private readonly RowLikelihood likelihood;
    private readonly Folds folds;

    /// <summary>For each row: its linear values without the new effects, what each adds, and its step.</summary>
    private readonly (double[][] Known, double[][] Loadings, double[] Step)[] rows;

    private readonly double[][] linear;
    private readonly double[] predictor, middle, above, below;
    private int first;

    public FoldRows(EffectTree tree, RowLikelihood likelihood, Folds folds, int length)
    {
        (this.tree, this.likelihood, this.folds, Length) = (tree, likelihood, folds, length);
        rows = [.. tree.Effects.Select(own => (likelihood.WorkSpace(length), Room(own.Length), new double[length]))];
        (linear, predictor) = (likelihood.WorkSpace(0), new double[length]);
        (middle, above, below) = (new double[length], new double[length], new double[length]);
    }

    /// <summary>The draws of a run.</summary>
    public int Length { get; }

    public double[][] Room(int arrays) => [.. Enumerable.Range(0, arrays).Select(_ => new double[Length])];

    /// <summary>Takes the run that begins at this draw.</summary>
    public void MoveTo(int draw)
    {
        first = draw;
        foreach ((int i, (double[][] known, double[][] loadings, double[] step)) in rows.Index())
        {
            int row = tree.Rows[i];
            likelihood.Predict(row, first, known, factor => !folds.IsNew(factor, row));
            Array.Clear(step);
            foreach ((RowEffect effect, double[] loading) in tree.Effects[i].Zip(loadings))
            {
                likelihood.Load(row, effect.Factor, effect.Axis, first, loading);
                TensorPrimitives.MultiplyAdd(loading, loading, step, step);
            }

            TensorPrimitives.Sqrt(step, step);
            Vectors.Scale(step, Step);
        }
    }

    /// <summary>Adds the log-likelihood of the fold's i-th row.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddValue(int i, double[][] effects, double[] sum)
    {
        Evaluate(i, effects, 0, middle);
        Vectors.AddScaled(sum, folds.Copies(tree.Rows[i]), middle);
    }

    /// <summary>
    /// Adds its slopes in the effects, and minus its second derivatives, each node's along its path. They only place a
    /// quadrature's points, so differences will do, and a row that is not concave here adds no curvature.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void AddDerivatives(int i, double[][] effects, double[][] gradient, double[][][] curvature)
    {
        (_, double[][] loadings, double[] step) = rows[i];
        (double[] slope, double[] bend, double[] product) = (above, below, middle);
        double copies = folds.Copies(tree.Rows[i]);
        Evaluate(i, effects, 0, middle);
        Evaluate(i, effects, 1, above);
        Evaluate(i, effects, -1, below);
        for (int s = 0; s < Length; s++)
        {
            double perStep = 1 / step[s], rise = above[s] - middle[s], fall = middle[s] - below[s];
            double second = copies * (fall - rise) * perStep * perStep;
            bool isKnown = double.IsFinite(second);
            slope[s] = isKnown ? copies * (rise + fall) * perStep / 2 : 0;
            bend[s] = isKnown && second > 0 ? second : 0;
        }

        RowEffect[] own = tree.Effects[i];
        for (int a = 0; a < own.Length; a++)
        {
            int node = own[a].Node;
            TensorPrimitives.MultiplyAdd(slope, loadings[a], gradient[node], gradient[node]);
            TensorPrimitives.Multiply(bend, loadings[a], product);
            for (int b = a; b < own.Length; b++)
            {
                double[] element = curvature[node][tree.Paths[node].Length - tree.Paths[own[b].Node].Length];
                TensorPrimitives.MultiplyAdd(product, loadings[b], element, element);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Evaluate(int i, double[][] effects, int steps, double[] destination)
    {
        (double[][] known, double[][] loadings, double[] step) = rows[i];
        TensorPrimitives.MultiplyAdd(step, steps, known[likelihood.PlaceOfMean], predictor);
        for (int a = 0; a < loadings.Length; a++)
        {
            TensorPrimitives.MultiplyAdd(loadings[a], effects[tree.Effects[i][a].Node], predictor, predictor);
        }

        known.CopyTo(linear, 0);
        linear[likelihood.PlaceOfMean] = predictor;
        likelihood.LogDensity(tree.Rows[i], first, linear, destination);
    }
}
