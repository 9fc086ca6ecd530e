using BayesGlm.Fitting.Groups;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>
/// The covariance of one block of group effects. With MM′ that of the stated effects Tb, a level's working effects b
/// have the precision P = K′K, where K = M⁻¹T.
/// </summary>
internal sealed class EffectScales : IScaleModel
{
    private readonly EffectBlock block;
    private readonly CovarianceChart chart;
    private readonly int width, levels, factorWidth, firstValue;

    /// <summary>Where each column's effects lie among the coefficients and effects.</summary>
    private readonly Range[] columns;

    /// <summary>For each pair of columns, the guide's element of each level.</summary>
    private readonly int[,][] places;

    private readonly double[,] toStated, statedToUser, toUser;
    private readonly double[,] whitening, precision, ofPrecision, ofWhitening, ofRoot;

    /// <param name="prior">The block and its priors.</param>
    /// <param name="mode">A point with the root of its covariance at the mode.</param>
    /// <param name="groups">The effects.</param>
    /// <param name="pattern">The guide's elements.</param>
    /// <param name="firstValue">Where the factor's loadings and effects begin in a draw.</param>
    public EffectScales(SpreadTerm prior, double[] mode, GroupDesign groups, GuidePattern pattern, int firstValue)
    {
        (block, chart, width, this.firstValue) = (prior.Block, new(prior.Priors), prior.Block.Width, firstValue);
        (levels, factorWidth) = (groups.Factors[block.Factor].LevelCount, groups.Factors[block.Factor].Width);
        (columns, places) = (new Range[width], new int[width, width][]);
        for (int j = 0; j < width; j++)
        {
            int start = pattern.Coefficients + groups.EffectsOf(block.Factor, block.First + j).Start.Value;
            columns[j] = start..(start + levels);
            for (int k = 0; k <= j; k++)
            {
                places[j, k] = pattern.Places[groups.ElementsOf(block.Factor, block.First + j, block.First + k)];
            }
        }

        (toStated, statedToUser) = (prior.ToStated.ToArray(), prior.StatedToUser.ToArray());
        toUser = block.ToUser.ToArray();
        (whitening, precision, ofPrecision, ofWhitening, ofRoot) = (Square(), Square(), Square(), Square(), Square());
        Matrix<double> loadings = prior.ToStated * block.Root(mode);
        Start = chart.CentreOn(loadings.TransposeAndMultiply(loadings));

        double[,] Square() => new double[width, width];
    }

    public double[] Start { get; }

    public double Uncertainty => 1 / Math.Sqrt(levels);

    [MethodImpl(Lanes.Hot)]
    public double MoveTo(ReadOnlySpan<double> parameters)
    {
        double density = chart.MoveTo(parameters);
        SmallMatrices.SolveLower(chart.Root, toStated, whitening);
        SmallMatrices.Multiply(whitening, whitening, precision, transposesLeft: true);
        for (int j = 0; j < width; j++)
        {
            density -= levels * Math.Log(chart.Root[j, j]);
        }

        return density;
    }

    [MethodImpl(Lanes.Kernel)]
    public void AddPrecision(Span<double> elements)
    {
        for (int j = 0; j < width; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                double element = precision[j, k];
                foreach (int place in places[j, k])
                {
                    elements[place] += element;
                }
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    public double AddPull(ReadOnlySpan<double> latent, Span<double> gradient)
    {
        double squares = 0;
        for (int j = 0; j < width; j++)
        {
            for (int k = 0; k < width; k++)
            {
                Vectors.AddScaled(gradient[columns[j]], -precision[j, k], latent[columns[k]]);
                squares += precision[j, k] * Vectors.Dot(latent[columns[j]], latent[columns[k]]);
            }
        }

        return -squares / 2;
    }

    [MethodImpl(Lanes.Kernel)]
    public void Differentiate(ReadOnlySpan<double> parameters, PrecisionSlopes slopes, Span<double> gradient)
    {
        double Product(double[] left, int j, double[] right, int k) =>
            Vectors.Dot(left.AsSpan(columns[j]), right.AsSpan(columns[k]));
        for (int j = 0; j < width; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                double ofElements = 0;
                foreach (int place in places[j, k])
                {
                    ofElements += slopes.OfElements[place];
                }

                // This is minus twice the slope in P. An element off the diagonal is stored once, and stands twice.
                ofPrecision[j, k] = ofPrecision[k, j] = Product(slopes.Latent, j, slopes.Latent, k)
                    + Product(slopes.OfPull, j, slopes.Anchor, k)
                    + Product(slopes.OfPull, k, slopes.Anchor, j)
                    - ((j == k ? 2 : 1) * ofElements);
            }
        }

        // With that as Q, the slope in M is M′⁻¹(KQK′ − levels × I).
        SmallMatrices.Multiply(whitening, ofPrecision, ofWhitening);
        SmallMatrices.Multiply(ofWhitening, whitening, ofRoot, transposesRight: true);
        for (int j = 0; j < width; j++)
        {
            ofRoot[j, j] -= levels;
        }

        SmallMatrices.SolveUpper(chart.Root, ofRoot);
        chart.Differentiate(parameters, ofRoot, gradient);
    }

    [MethodImpl(Lanes.Hot)]
    public void Report(ReadOnlySpan<double> parameters, ReadOnlySpan<double> latent, Span<double> values)
    {
        Span<double> loadings = values[firstValue..], effects = loadings[(factorWidth * factorWidth)..];
        SmallMatrices.Multiply(statedToUser, chart.Root, ofRoot);
        for (int j = 0; j < width; j++)
        {
            for (int k = 0; k < width; k++)
            {
                loadings[((block.First + j) * factorWidth) + block.First + k] = ofRoot[j, k];
            }

            for (int level = 0; level < levels; level++)
            {
                double effect = 0;
                for (int k = 0; k < width; k++)
                {
                    effect += toUser[j, k] * latent[columns[k].Start.Value + level];
                }

                effects[(level * factorWidth) + block.First + j] = effect;
            }
        }
    }
}
