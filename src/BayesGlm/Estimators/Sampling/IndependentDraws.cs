using BayesGlm.Draws;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// Exact draws of the coefficients from a prior's terms. Each term draws the misses of its functions, and these give
/// the coefficients one at a time.
/// </summary>
internal sealed class IndependentDraws
{
    /// <summary>The draws that may be made in search of one whose thresholds are in order.</summary>
    private const int MostTries = 20_000;

    private readonly PriorTerms terms;
    private readonly PenaltyRow[] rows;
    private readonly int firstScale, thresholds;

    /// <summary>Whether the prior treats all thresholds alike, so that a draw of them may simply be sorted.</summary>
    private readonly bool areExchangeable;

    /// <summary>In order, each function and the one entry of it whose coefficient is not yet known.</summary>
    private readonly List<(int Row, Entry Unknown)> order = [];

    /// <param name="terms">The prior.</param>
    /// <param name="names">The coefficients.</param>
    /// <param name="between">The values that lie between them and the prior's scales in a draw.</param>
    /// <param name="thresholds">How many of the first coefficients must rise.</param>
    public IndependentDraws(PriorTerms terms, string[] names, int between, int thresholds)
    {
        (this.terms, rows, firstScale, this.thresholds) = (terms, terms.Confined, names.Length + between, thresholds);
        areExchangeable = AreExchangeable();
        bool[] isKnown = new bool[names.Length];
        for (int before = -1; order.Count > before;)
        {
            before = order.Count;
            foreach ((int k, PenaltyRow row) in rows.Index())
            {
                if (Array.FindAll(row.Coefficients, entry => !isKnown[entry.Index]) is [Entry only])
                {
                    order.Add((k, only));
                    isKnown[only.Index] = true;
                }
            }
        }

        if (names.Where((_, j) => !isKnown[j]).ToArray() is [_, ..] flat)
        {
            throw GlmException.Of(
                $"The prior gives no proper distribution for {Quoted.List(flat)}, so it has no draws.",
                $"Cover each coefficient, as with .For(\"{flat[^1]}\", 0, 10), or use Prior.WeaklyInformative.");
        }

        if (order.Count < rows.Length)
        {
            throw GlmException.Of(
                $"A smooth that has both its own prior and an earlier fit's cannot be drawn from them.",
                $"Use Sample on the earlier rows.");
        }
    }

    public IMarkovChain Chain(RandomStream random) => new Stream(this, random);

    private bool AreExchangeable()
    {
        bool HasThreshold(PenaltyRow row) => row.Coefficients.Any(entry => entry.Index < thresholds);
        IEnumerable<double> Numbers(PenaltyRow row) => row.Coefficients.Select(each => each.Value).Append(row.Target);
        PenaltyRow[] own = Array.FindAll(rows, HasThreshold);
        PriorTerm[] laws = [.. terms.Each.Where(term => term.Confined.Any(HasThreshold))];
        return (laws is [{ Mixture: null }] || laws.All(term => term.Squares is not []))
            && own.All(row => row.Coefficients.Count(entry => entry.Index < thresholds) == 1)
            && own.All(row => Numbers(row).SequenceEqual(Numbers(own[0])));
    }

    private void Draw(RandomStream random, Span<double> values)
    {
        for (int tries = 0; tries < MostTries; tries++)
        {
            DrawInAnyOrder(random, values);
            values[..(areExchangeable ? thresholds : 0)].Sort();
            if (Vectors.Rises(values[..thresholds]))
            {
                return;
            }
        }

        throw GlmException.Of(
            $"The prior hardly ever has the thresholds in order, so it cannot be drawn from.",
            $"Give them means that rise by more than their standard deviations, or use Prior.WeaklyInformative.");
    }

    private void DrawInAnyOrder(RandomStream random, Span<double> values)
    {
        Span<double> misses = new double[rows.Length], unfilled = misses, scales = values[firstScale..];
        foreach ((PriorTerm term, int count) in terms.Each.Zip(Counts))
        {
            term.Draw(random, unfilled[..count], scales);
            unfilled = unfilled[count..];
            scales = scales[(term.Mixture?.Law.Names.Length ?? 0)..];
        }

        values[..rows.Length].Clear();
        foreach ((int k, Entry unknown) in order)
        {
            double known = Entry.Dot(rows[k].Coefficients, values);
            values[unknown.Index] = (rows[k].Target + misses[k] - known) / unknown.Value;
        }
    }

    private int[] Counts => field ??= [.. terms.Each.Select(term => term.Confined.Length)];

    private sealed class Stream(IndependentDraws draws, RandomStream random) : IMarkovChain
    {
        public void WarmUp(int? iterations)
        {
        }

        public bool Advance() => false;

        public void Read(Span<double> parameters) => draws.Draw(random, parameters);
    }
}
