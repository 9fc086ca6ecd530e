using BayesGlm.Draws;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Priors;
using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// The log density of a prior's top level at a posterior's draws, but for a constant. It is that of the coefficients
/// and of the standard deviations as they are stated. Effects, and coefficients whose scales are drawn, belong to a
/// lower level and add nothing. Nor does a dispersion that was given no prior.
/// </summary>
internal static class PriorDensity
{
    public static double[] AtDraws(Likelihood likelihood, Prior? prior, PosteriorState state, Execution execution)
    {
        Mode mode = ModeFinder.WithoutGroups(likelihood, (prior ?? Prior.Flat).ForSampling(), execution);
        double[] densities = OfCoefficients(mode, state, execution);
        SpreadPriors spreads = mode.Prior!.Spreads;
        int next = likelihood.Model.CoefficientNames().Length;
        if (state.Names.ElementAtOrDefault(next) is FreeSize.Name or GroupedPosing.LogDispersion)
        {
            bool isSize = state.Names[next] == FreeSize.Name;
            Spread residual = spreads.Residual ?? (isSize ? Spread.OfSize : Spread.Flat);
            double[] scalars = state.Draws[next++];
            Add(draw => residual.LogDensity(Math.Pow(scalars[draw], isSize ? -0.5 : 0.5)));
        }

        foreach (ScaleLaw law in mode.Prior.Terms.Mixtures.Select(mixture => mixture.Law))
        {
            double[][] scales = state.Draws[next..(next += law.Names.Length)];
            Add(draw => law.LogDensity(Array.ConvertAll(scales, each => each[draw])));
        }

        foreach (SpreadTerm term in GroupedPosing.SpreadTerms(likelihood, spreads))
        {
            (EffectBlock block, Matrix<double> toStated) = (term.Block, term.StatedToUser.Inverse());
            FactorDraws factor = state.Groups[block.Factor];
            Matrix<double> Loadings(int draw) =>
                toStated * block.Square((i, j) => factor.LoadingsOf(block.First + i)[block.First + j][draw]);
            Add(draw => term.Priors.Zip(Loadings(draw).RowNorms(2), (each, spread) => each.LogDensity(spread)).Sum());
        }

        return densities;

        void Add(Func<int, double> atDraw)
        {
            for (int draw = 0; draw < densities.Length; draw++)
            {
                densities[draw] += atDraw(draw);
            }
        }
    }

    /// <summary>Pseudo-data keep the weight that they have at the mode.</summary>
    private static double[] OfCoefficients(Mode mode, PosteriorState state, Execution execution)
    {
        LogPosterior posterior = mode.Solution.Posterior;
        var context = new TermContext(posterior.Parameters, posterior.Rows, mode.Family.Density(), 1, false, execution);
        Action<Evaluation>[] terms = GroupedPosing.AsDensities(mode, isQuadratic: false).WithoutMixtures.Bind(context);
        var at = new Evaluation(new RowSum(posterior.Rows, posterior.Density, execution));
        double[][] coefficients = state.Draws[..posterior.Parameters.UserSize];
        return [.. Enumerable.Range(0, coefficients[0].Length).Select(AtDraw)];

        double AtDraw(int draw)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            double[] user = Array.ConvertAll(coefficients, each => double.IsNaN(each[draw]) ? 0 : each[draw]);
            at.Ask(posterior.Basis.FromUser(user, mode.Family.Predictors), Derivatives.Gradient).Value = 0;
            Array.ForEach(terms, addTerm => addTerm(at));
            return at.Value;
        }
    }
}
