using BayesGlm.Formulas;
using BayesGlm.Priors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Fitting.Groups;

/// <summary>The priors of the standard deviations in one block of effects. Their correlations are uniform.</summary>
/// <param name="Block">The block.</param>
/// <param name="ToStated">What takes effects of the working columns to those that the priors concern.</param>
/// <param name="Priors">The prior of each.</param>
internal sealed record SpreadTerm(EffectBlock Block, Matrix<double> ToStated, Spread[] Priors)
{
    /// <summary>
    /// The user's priors concern the user's columns. Defaults alone concern the working ones, so that they do not
    /// depend on where a slope's column has its origin.
    /// </summary>
    public static SpreadTerm Of(EffectBlock block, GroupEncoding group, SpreadPriors spreads)
    {
        Spread?[] stated = Array.ConvertAll(
            group.ColumnNames[block.First..(block.First + block.Width)], effect => spreads.Of(group.Name, effect));
        Matrix<double> toStated = stated.Any(prior => prior is not null)
            ? block.ToUser
            : Matrix<double>.Build.DenseIdentity(block.Width);
        Spread Default(int j) => spreads.OtherGroups?.Times(toStated.Row(j).L2Norm()) ?? Spread.Flat;
        return new(block, toStated, [.. stated.Select((prior, j) => prior ?? Default(j))]);
    }

    /// <summary>What takes the effects that the priors concern to those of the user's columns.</summary>
    public Matrix<double> StatedToUser =>
        ReferenceEquals(ToStated, Block.ToUser) ? Matrix<double>.Build.DenseIdentity(Block.Width) : Block.ToUser;

    public bool IsFlat => !Priors.Any(prior => prior.IsProper);

    /// <summary>
    /// Adds the density of the logs of the standard deviations, which vanishes where one of them does. The curvature is
    /// a stand-in that is never negative.
    /// </summary>
    public void AddTo(Evaluation at)
    {
        Matrix<double> loadings = ToStated * Block.Root(at.Point);
        Matrix<double>[] changes = [.. Block.Slopes.Select(slope => ToStated * slope)];
        foreach ((int j, Spread prior) in Priors.Index().Where(each => each.Item.IsProper))
        {
            double deviation = loadings.Row(j).L2Norm();
            (double value, double slope, double curvature) = prior.OfLog(Math.Log(deviation));
            Vector<double> direction = loadings.Row(j) / deviation;
            double[] ofLog = Array.ConvertAll(changes, change => change.Row(j) * direction / deviation);
            double bend = curvature + Math.Max(slope, 0);
            at.Value += value;
            at.Magnitude += Math.Abs(value);
            Vectors.AddScaled(at.Gradient.AsSpan(Block.Start..Block.End), slope, ofLog);
            for (int a = 0; a < ofLog.Length && at.HasCurvature; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    at.Curvature[Block.Start + a, Block.Start + b] += bend * ofLog[a] * ofLog[b];
                }
            }
        }
    }
}
