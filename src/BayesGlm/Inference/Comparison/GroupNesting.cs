using BayesGlm.Formulas.Syntax;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Inference.Comparison;

/// <summary>Where a block of a smaller model's correlated effects lies in a larger model.</summary>
/// <param name="Host">The position of the larger's block that contains it.</param>
/// <param name="Columns">Its working columns in terms of the host's. That also takes its effects there.</param>
internal sealed record HostedBlock(int Host, Matrix<double> Columns);

/// <summary>
/// Shows that one model's group effects are a special case of another's, however each is written, or says why not. Each
/// block of the smaller must make the same groups as a block of the larger, from whose columns its own follow.
/// </summary>
/// <param name="Blocks">The place of each of the smaller's blocks.</param>
/// <param name="Lacking">The variances and correlations that the smaller lacks.</param>
/// <param name="Boundaries">The larger's blocks in which the smaller has a variance of 0.</param>
internal sealed record GroupNesting(HostedBlock[] Blocks, int Lacking, int Boundaries)
{
    /// <summary>A column whose residual is below this share of its length is a combination of the others.</summary>
    private const double Reproduced = 1e-8;

    public static GroupNesting Find(Likelihood larger, Likelihood smaller)
    {
        Block[] hosts = BlocksOf(larger), guests = BlocksOf(smaller);
        List<HostedBlock> hosted = [];
        foreach (Block guest in guests)
        {
            hosted.Add(Place(guest, hosts, hosted));
        }

        int lacking = hosts.Sum(block => block.Parameters) - guests.Sum(block => block.Parameters);
        int boundaries = hosts.Where((host, h) => Rank(hosted.FindAll(block => block.Host == h)) < host.Width).Count();
        return lacking >= boundaries ? new([.. hosted], lacking, boundaries) : throw GlmException.Of(
            $"The smaller model has more variances and correlations than its group effects can identify.",
            $"Remove a group term whose effects follow from the others'.");
    }

    private static Block[] BlocksOf(Likelihood likelihood) =>
    [
        .. from each in likelihood.Model.Groups.Zip(likelihood.Data.Groups)
           from block in each.First.Blocks
           let columns = each.Second.Columns[block.First..(block.First + block.Width)]
           select new Block(block.Term, each.Second, Working(columns, likelihood.Data.Rows)),
    ];

    /// <summary>The columns that the engine fits, which are orthogonal with a mean square of 1.</summary>
    private static double[][] Working(double[]?[] columns, int rows) =>
        Array.ConvertAll(EffectBasis.Of(columns, rows)!.Value.Columns, own => own ?? [.. Enumerable.Repeat(1.0, rows)]);

    /// <summary>Of several blocks that could hold it, the narrowest does, and of those the least used.</summary>
    private static HostedBlock Place(Block guest, Block[] hosts, List<HostedBlock> earlier)
    {
        int[] alike = [.. Enumerable.Range(0, hosts.Length).Where(h => hosts[h].HasSameGroups(guest))];
        if (alike is [])
        {
            throw NotNested(guest, "no grouping factor of the larger makes the same groups");
        }

        return alike
            .OrderBy(h => (hosts[h].Width, earlier.Count(block => block.Host == h)))
            .Select(h => Express(guest, hosts[h]) is { } columns ? new HostedBlock(h, columns) : null)
            .FirstOrDefault(block => block is not null)
            ?? throw NotNested(guest, "the larger lacks one of its effects, or a correlation between them");
    }

    private static GlmException NotNested(Block guest, string cause) => GlmException.Of(
        $"The models are not nested: the smaller has '{guest.Term.Text}', but {cause}.",
        $"Call Compare on the larger model, or fit both with Restricted = false and compare their AIC.");

    /// <summary>The guest's columns in terms of the host's; null if one does not follow from them.</summary>
    private static Matrix<double>? Express(Block guest, Block host)
    {
        var coefficients = Matrix<double>.Build.Dense(host.Width, guest.Width);
        foreach ((int j, double[] column) in guest.Columns.Index())
        {
            double[] residual = [.. column];
            foreach ((int i, double[] axis) in host.Columns.Index())
            {
                coefficients[i, j] = Vectors.Dot(axis, residual) / residual.Length;
                Vectors.AddScaled(residual, -coefficients[i, j], axis);
            }

            if (Vectors.Norm(residual) > Reproduced * Vectors.Norm(column))
            {
                return null;
            }
        }

        return coefficients;
    }

    /// <summary>In how many directions of one host the smaller's effects can vary.</summary>
    private static int Rank(List<HostedBlock> blocks) => blocks is []
        ? 0
        : blocks.Select(block => block.Columns).Aggregate((left, right) => left.Append(right))
            .Svd(computeVectors: false).S.Count(value => value > Reproduced);

    private sealed record Block(GroupTerm Term, GroupFactor Factor, double[][] Columns)
    {
        public int Width => Columns.Length;

        public int Parameters => Width * (Width + 1) / 2;

        public bool HasSameGroups(Block other) =>
            Factor.LevelCount == other.Factor.LevelCount && Factor.IsNestedIn(other.Factor);
    }
}
