using BayesGlm.Fitting.Groups;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Model.Streaming;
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

    /// <summary>The smaller's columns of Z, up to a change within each block, as made from the larger's.</summary>
    public required Regrouping Regrouping { get; init; }

    public static GroupNesting Find(Likelihood larger, Likelihood smaller, Execution execution)
    {
        Block[] hosts = BlocksOf(larger, execution), guests = BlocksOf(smaller, execution);
        List<HostedBlock> hosted = [];
        Array.ForEach(guests, guest => hosted.Add(Place(guest, hosts, hosted, execution)));
        int lacking = hosts.Sum(block => block.Parameters) - guests.Sum(block => block.Parameters);
        int boundaries = hosts.Where((host, h) => Rank(hosted.FindAll(block => block.Host == h)) < host.Width).Count();
        if (lacking < boundaries)
        {
            throw GlmException.Of(
                $"The smaller model has more variances and correlations than its group effects can identify.",
                $"Remove a group term whose effects follow from the others'.");
        }

        IEnumerable<DerivedFactor> factors =
            from each in guests.Zip(hosted, (guest, place) => (guest, host: hosts[place.Host], place.Columns))
            group each by each.guest.Working.Factor into blocks
            let columns = blocks.SelectMany(each => each.guest.DerivedFrom(each.host, each.Columns))
            select new DerivedFactor(blocks.First().host.Working.Factor, [.. columns]);
        return new([.. hosted], lacking, boundaries) { Regrouping = new([.. factors]) };
    }

    private static Block[] BlocksOf(Likelihood likelihood, Execution execution)
    {
        (GroupFactor[] factors, EffectBlock[] blocks) = GroupedPosing.InWorkingColumns(likelihood, 0, execution);
        IEnumerable<GroupTerm> terms = likelihood.Model.Groups.SelectMany(group => group.Blocks, (_, own) => own.Term);
        return [.. blocks.Zip(terms, (block, term) =>
            new Block(likelihood, term, factors[block.Factor], GroupedPosing.ColumnsOf(block)))];
    }

    /// <summary>Of several blocks that could hold it, the narrowest does, and of those the least used.</summary>
    private static HostedBlock Place(Block guest, Block[] hosts, List<HostedBlock> earlier, Execution execution)
    {
        int[] alike = [.. Enumerable.Range(0, hosts.Length).Where(h => hosts[h].HasSameGroups(guest, execution))];
        if (alike is [])
        {
            throw NotNested(guest, "no grouping factor of the larger makes the same groups");
        }

        return alike
            .OrderBy(h => (hosts[h].Width, earlier.Count(block => block.Host == h)))
            .Select(h => Express(guest, hosts[h], execution) is { } columns ? new HostedBlock(h, columns) : null)
            .FirstOrDefault(block => block is not null)
            ?? throw NotNested(guest, "the larger lacks one of its effects, or a correlation between them");
    }

    private static GlmException NotNested(Block guest, string cause) => GlmException.Of(
        $"The models are not nested: the smaller has '{guest.Term.Text}', but {cause}.",
        $"Call Compare on the larger model, or fit both with Restricted = false and compare their AIC.");

    /// <summary>
    /// The guest's columns in terms of the host's; null if one does not follow from them. The columns of each are
    /// orthogonal with a mean square of 1, so the coefficients are mean products.
    /// </summary>
    private static Matrix<double>? Express(Block guest, Block host, Execution execution)
    {
        double rows = host.Model.RowCount;
        double[] Sums(double[] coefficients) => host.Model.Streamed is null
            ? Residuals.Of(host.InSample, guest.InSample, coefficients, (int)rows)
            : new Residuals(host.Working, guest.Working, coefficients).Over(host.Model, guest.Model, execution);
        int count = host.Width * guest.Width;
        double[] found = Array.ConvertAll(Sums(new double[count])[..count], product => product / rows);
        double[] left = Sums(found);
        Vectors.AddScaled(found, 1 / rows, left);
        return left[count..].All(squares => Math.Sqrt(squares / rows) <= Reproduced)
            ? Matrix<double>.Build.Dense(host.Width, guest.Width, found)
            : null;
    }

    /// <summary>In how many directions of one host the smaller's effects can vary.</summary>
    private static int Rank(List<HostedBlock> blocks) => blocks is []
        ? 0
        : blocks.Select(block => block.Columns).Aggregate((left, right) => left.Append(right))
            .Svd(computeVectors: false).S.Count(value => value > Reproduced);

    /// <param name="Model">The model that has it.</param>
    /// <param name="Term">The term that makes it.</param>
    /// <param name="Factor">Its grouping factor in the model's sample, in working columns.</param>
    /// <param name="Working">How those are made.</param>
    private sealed record Block(Likelihood Model, GroupTerm Term, GroupFactor Factor, EffectColumns Working)
    {
        public int Width => Working.ToUser.Length;

        public int Parameters => Width * (Width + 1) / 2;

        public double[]?[] InSample => Factor.Columns[Working.First..(Working.First + Width)];

        /// <summary>A sample shows every level, so it gives the only way in which they could be matched.</summary>
        public bool HasSameGroups(Block other, Execution execution) => Factor.LevelCount == other.Factor.LevelCount
            && Factor.ParentsIn(other.Factor.Levels) is { } matches
            && new Strays(Working.Factor, other.Working.Factor, matches).Over(Model, other.Model, execution) is [0];

        /// <summary>Its working columns in terms of the user's columns of its host.</summary>
        public IEnumerable<DerivedColumn?> DerivedFrom(Block host, Matrix<double> columns) =>
            (Matrix<double>.Build.DenseOfColumnArrays(host.Working.ToUser) * columns).ToColumnArrays()
                .Select(shares => shares.Select((share, j) => new Entry(host.Working.First + j, share)))
                .Select(shares => new DerivedColumn(host.Working.Factor, [.. shares]))
                .Zip(InSample, (derived, own) => own is null ? null : derived);
    }

    /// <summary>The number of rows whose level in the smaller model is not the match of theirs in the larger.</summary>
    private sealed record Strays(int Host, int Guest, int[] Matches) : PairSum
    {
        public override double[] Of(Likelihood larger, Likelihood smaller, Execution execution)
        {
            (int[] own, int[] theirs) = (larger.Data.Groups[Host].Levels, smaller.Data.Groups[Guest].Levels);
            return [Enumerable.Range(0, own.Length).Count(row => Matches[own[row]] != theirs[row])];
        }
    }

    /// <summary>
    /// For what some coefficients leave of each of the guest's columns, its products with the host's; and then the sum
    /// of the squares of each.
    /// </summary>
    private sealed record Residuals(EffectColumns Host, EffectColumns Guest, double[] Coefficients) : PairSum
    {
        public static double[] Of(double[]?[] host, double[]?[] guest, double[] coefficients, int rows)
        {
            double[] Copy(double[]? column) => [.. column ?? Enumerable.Repeat(1.0, rows)];
            double[][] axes = Array.ConvertAll(host, Copy), residuals = Array.ConvertAll(guest, Copy);
            for (int cell = 0; cell < coefficients.Length; cell++)
            {
                Vectors.AddScaled(residuals[cell / axes.Length], -coefficients[cell], axes[cell % axes.Length]);
            }

            return
            [
                .. from residual in residuals from axis in axes select Vectors.Dot(axis, residual),
                .. from residual in residuals select Vectors.Dot(residual, residual),
            ];
        }

        public override double[] Of(Likelihood larger, Likelihood smaller, Execution execution) =>
            Of(Host.Of(larger), Guest.Of(smaller), Coefficients, larger.Data.Rows);
    }
}
