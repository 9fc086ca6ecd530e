using BayesGlm.Formulas;

namespace BayesGlm.Inference.Updating;

/// <summary>Makes the model of later rows whose prior is an earlier fit.</summary>
internal static class Update
{
    private const string Work = "Glm.FromFit";

    public static (Likelihood Likelihood, Prior Prior) Of(FitState fit, Dataset data, FitUpdateOptions options)
    {
        double weight = options.Weight is > 0 and <= 1 ? options.Weight : throw GlmException.Of(
            $"The earlier fit's Weight must be above 0 and at most 1, but it is {options.Weight}.",
            $"To ignore that fit, use Glm.FromFormula.");
        RequireSuitable(fit);
        if (options.Dispersion is not null)
        {
            fit.Model.RequireNoParts("Another dispersion", "Leave Dispersion out: the earlier fit's is carried over.");
        }

        ModelSpecification model = fit.Model with
        {
            Family = fit.Model.Family.WithUnknownSize(),
            Dispersion = options.Dispersion ?? fit.Model.Dispersion,
        };
        (Likelihood likelihood, WidenedEncoding widened) = LikelihoodBuilder.ForLaterRows(model, data);
        string ownPrior = fit.Prior is null ? "" : " and its prior";
        string lacking = model.Groups is [] ? "" : ", without its groups' own effects";
        string source = Invariant($"the earlier fit of {fit.ObservationCount:G15} observations{ownPrior}, ")
            + Invariant($"at weight {weight:G6}{lacking}");
        string[] warnings = [.. model.Groups
            .Zip(likelihood.Model.Groups, (earlier, later) => OfSharedLevels(earlier, later, weight))
            .OfType<string>()];
        Prior prior = Prior.OfEarlierFit(fit.Estimates, Shrinkage(fit), weight, widened, likelihood, source, warnings);
        return (likelihood, WithSpreads(prior, fit, weight));
    }

    private static double[] Shrinkage(FitState fit)
    {
        double[] shares = new double[fit.Estimates.Aliased.Length];
        foreach ((int s, EncodedSmooth smooth) in fit.Model.Encoding.Smooths.Index())
        {
            fit.Smooths[s].Shrinkage.CopyTo(shares, smooth.FirstColumn);
        }

        return shares;
    }

    private static void RequireSuitable(FitState fit)
    {
        string? fault = fit switch
        {
            { Status: FitStatus.Separated } or { Estimates.Recession.Level: not null } =>
                "is a limit with infinite coefficients. Refit it with Prior.WeaklyInformative, or lump() rare levels",
            { Status: FitStatus.OnBoundary } =>
                "lies on the boundary of the mean's range, and has no covariance. Refit it with another link",
            { Status: FitStatus.Unconverged } => "did not converge. Refit it without AllowUnconverged",
            { IsPenalised: true } =>
                "is an elastic net, and has no covariance. Refit the terms that it chose, or use Prior.Normal",
            { Model.Groups: [] } when fit.Model.Encoding.GroupTerms.Any() =>
                "comes from WithoutGroups(), which left out the groups' spreads. Use the whole fit",
            { Smooths: not [], Estimates.ModelCovariance: not null } =>
                "has both a smooth and a sandwich covariance, from which the smooth's penalty cannot be taken out. "
                + "Refit it with ns(x, df), or fit all the rows together",
            { Dispersion: 0 } =>
                "fits its rows exactly, so new ones would have no say. Refit it with a fixed dispersion",
            _ => null,
        };
        if (fault is not null)
        {
            throw GlmException.Of($"{Work} cannot take a fit that {fault}.");
        }

        fit.RequireCovariance(Work);
    }

    private static Prior WithSpreads(Prior prior, FitState fit, double weight)
    {
        foreach ((int f, GroupEncoding group) in fit.Model.Groups.Index())
        {
            FactorEstimates estimates = fit.Estimates.Groups!.Factors[f];
            NamedList<double> deviations = new GroupEffects(group, estimates).StandardDeviations;
            foreach ((int j, (double total, double freedom)) in estimates.VarianceLikelihoods.Index())
            {
                // A spread of which the earlier rows said nothing is left as any other is.
                if (double.IsNormal(total) && double.IsNormal(freedom))
                {
                    Spread spread = Spread.OfEarlierFit(deviations[j], total, weight * freedom);
                    prior = prior.ForGroupSpread(group.Name, deviations.Names[j], spread);
                }
            }
        }

        return prior;
    }

    /// <summary>
    /// Seeing a group again says nothing more of how groups vary. If that is all that limits an estimate, its variance
    /// is reported as 1 / (1 + weight) of the truth.
    /// </summary>
    private static string? OfSharedLevels(GroupEncoding earlier, GroupEncoding later, double weight)
    {
        int shared = later.Levels.Names.Intersect(earlier.Levels.Names).Count();
        double shortfall = 100 * (1 - (1 / Math.Sqrt(1 + weight)));
        return shared == 0 ? null : string.Join(
            ' ',
            Invariant($"{shared} of the {later.Levels.Count} levels of {Quoted.Text(later.Name)}"),
            "were in the earlier fit, but their effects are not carried over: they are estimated from the new rows,",
            "as if they were new groups. If a group keeps its effect, the errors of the spreads, the intercept",
            Invariant($"and whatever is constant within groups are too small, by up to about {shortfall:F0}%."),
            "To keep the effects, fit all the rows together.");
    }
}
