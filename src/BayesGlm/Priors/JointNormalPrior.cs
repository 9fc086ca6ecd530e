using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Priors;

/// <summary>A joint normal prior: on named coefficients, or else on all that it covers, in order.</summary>
internal sealed class JointNormalPrior : CoefficientPrior
{
    private readonly MultivariateNormal joint;
    private readonly bool isByPosition;

    public JointNormalPrior(string[]? names, double[] means, Matrix<double> covariance)
    {
        string[] labels = names ?? [.. means.Select((_, j) => Invariant($"number {j + 1}"))];
        joint = new(labels, means, covariance, "prior mean");
        isByPosition = names is null;
    }

    public override bool CoversIntercept => true;

    public override bool IsJoint => true;

    public override string Law => "joint normal";

    public override string Extent => isByPosition ? " on all coefficients" : $" on {Quoted.List(joint.Means.Names)}";

    /// <summary>With a covariance LL′, the rows of L⁻¹(β − means) are independent standard normals.</summary>
    public static PenaltyRow[] Whitened(int[] positions, IEnumerable<double> means, Matrix<double> root)
    {
        // L′ is upper triangular, so the solver's elimination never swaps rows, and zeros stay zeros.
        return [.. root.Transpose().Inverse().EnumerateColumns().Select(SquareOf)];

        PenaltyRow SquareOf(Vector<double> row)
        {
            Entry[] coefficients = [.. positions
                .Select((position, j) => new Entry(position, row[j]))
                .Where(entry => entry.Value != 0)
                .OrderBy(entry => entry.Index)];
            return new(coefficients, means.Select((mean, j) => mean * row[j]).Sum());
        }
    }

    public override int[] Reach(PriorContext context) =>
        isByPosition ? base.Reach(context) : [.. joint.Means.Names.Select(context.PositionOf)];

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        int[] positions = isByPosition ? covered : Reach(context);
        string[] names = Array.ConvertAll(covered, j => context.Names[j]);
        if (joint.Means.Count != covered.Length || positions.Except(covered).Any())
        {
            string owner = label is null ? "the model" : Quoted.Text(label);
            throw GlmException.Of(
                $"The joint normal prior has {joint.Means.Count} means, but {owner} has {names.Length}",
                $"coefficients: {Quoted.List(names)}. Give one for each, or name them.");
        }

        return new(Law, new NormalTerm(Whitened(positions, joint.Means, joint.Root)));
    }
}
