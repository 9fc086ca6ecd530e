using BayesGlm.Draws;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// Exact draws of the coefficients from a prior's terms. Each term draws the misses of its functions, and these give
/// the coefficients one at a time.
/// </summary>
internal sealed class IndependentDraws
{
    private readonly PriorTerms terms;
    private readonly PenaltyRow[] rows;
    private readonly int firstScale;

    /// <summary>In order, each function and the one entry of it whose coefficient is not yet known.</summary>
    private readonly List<(int Row, Entry Unknown)> order = [];

    /// <param name="terms">The prior.</param>
    /// <param name="names">The coefficients.</param>
    /// <param name="between">The values that lie between them and the prior's scales in a draw.</param>
    public IndependentDraws(PriorTerms terms, string[] names, int between)
    {
        (this.terms, rows, firstScale) = (terms, terms.Confined, names.Length + between);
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

    private void Draw(RandomStream random, Span<double> values)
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
