using BayesGlm.Draws;
using BayesGlm.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm;

/// <summary>Joint draws from a posterior, whether made by the Bayesian bootstrap or by Markov chains.</summary>
public sealed partial class Posterior
{
    private readonly Lazy<IReadOnlyList<string>> warnings;

    internal Posterior(PosteriorState state)
    {
        State = state;
        Marginal[] marginals = [.. state.Names.Zip(state.Draws, (name, draws) => new Marginal(name, draws, state))];
        Index split = ^state.OtherParameters;
        Groups = GroupsOf(state);
        Marginal[] all = [.. marginals, .. Groups.SelectMany(group => group.Spreads)];
        Marginals = new(Array.ConvertAll(all, marginal => marginal.Name), all);
        Coefficients = new(state.Names[..split], marginals[..split]);
        OtherParameters = new(state.Names[split..], marginals[split..], "other parameter");
        warnings = new(() => [.. state.Warnings, .. PosteriorSummary.Warnings(this)]);
    }

    /// <summary>The posterior of each coefficient, by name or position.</summary>
    public NamedList<Marginal> Coefficients { get; }

    /// <summary>The posterior of all else drawn, such as "(Dispersion)" or a negative binomial "(Size)".</summary>
    public NamedList<Marginal> OtherParameters { get; }

    /// <summary>The number of draws, over all chains.</summary>
    public int DrawCount => State.Draws[0].Length;

    /// <summary>The number of Markov chains; 1 for independent draws.</summary>
    public int ChainCount => Math.Max(State.Chains, 1);

    /// <summary>The seed that gives these draws again.</summary>
    public int Seed => State.Seed;

    /// <summary>The number of draws whose Hamiltonian trajectory diverged. Even one may mean a missed region.</summary>
    public int Divergences => State.Divergences;

    /// <summary>Reasons to distrust the draws, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings => warnings.Value;

    /// <summary>The posterior covariance of the coefficients, as a new matrix.</summary>
    public Matrix<double> Covariance
    {
        get
        {
            double[][] centred = [.. Coefficients.Select(Centred)];
            return Matrix<double>.Build.Dense(
                centred.Length, centred.Length, (i, j) => Vectors.Dot(centred[i], centred[j]) / (DrawCount - 1));
        }
    }

    internal PosteriorState State { get; }

    /// <summary>The coefficients, then the other parameters, then the spreads of any groups.</summary>
    internal NamedList<Marginal> Marginals { get; }

    /// <summary>The posterior of any function of the parameters, such as a difference or an LD50.</summary>
    /// <param name="quantity">
    /// Computes the quantity from one draw, which holds the coefficients, then any other parameters, then the spreads
    /// of any groups under their names in the summary.
    /// </param>
    public Marginal Derive(Func<NamedList<double>, double> quantity) => Derive("derived", quantity);

    /// <summary>The posterior of any function of the parameters, under a name.</summary>
    /// <param name="name">What summaries and plots call the quantity.</param>
    /// <param name="quantity">
    /// Computes the quantity from one draw, which holds the coefficients, then any other parameters, then the spreads
    /// of any groups under their names in the summary.
    /// </param>
    public Marginal Derive(string name, Func<NamedList<double>, double> quantity)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(quantity);
        var draws = Enumerable.Range(0, DrawCount).Select(draw => Marginals.Map(marginal => marginal.Values[draw]));
        return new(name, [.. draws.Select(quantity)], State);
    }

    /// <summary>
    /// Writes the draws as CSV, one a line, with the columns .chain, .iteration and .draw of R's posterior package.
    /// The spreads and the effects of any groups come last.
    /// </summary>
    /// <param name="path">The file to create or replace. If the write fails, an existing file stays whole.</param>
    public void WriteCsv(string path) => SavedFile.ReplaceText(path, WriteCsv);

    /// <inheritdoc cref="WriteCsv(string)"/>
    /// <param name="writer">Where to write. It is left open.</param>
    public void WriteCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        PosteriorCsv.Write(this, writer);
    }

    /// <summary>The summary table, followed by any warnings.</summary>
    public override string ToString() => PosteriorSummary.Of(this);

    private static double[] Centred(Marginal marginal)
    {
        double mean = marginal.Mean;
        return Array.ConvertAll(marginal.Values, draw => draw - mean);
    }
}
