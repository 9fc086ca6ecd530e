using System.CommandLine;

namespace BayesGlm.Samples.Fit;

/// <summary>The options that describe the likelihood and the prior.</summary>
internal sealed class ModelArguments
{
    private readonly ChoiceOption<Func<Link?, Family>> family = new(
        "--family",
        "The family; normal by default.",
        ("normal", _ => Family.Normal),
        ("gaussian", _ => Family.Normal),
        ("binomial", _ => Family.Binomial),
        ("poisson", _ => Family.Poisson),
        ("gamma", _ => Family.Gamma),
        ("inverse-gaussian", _ => Family.InverseGaussian),
        ("multinomial", _ => Family.Multinomial),
        ("ordinal", _ => Family.Ordinal),
        ("beta", _ => Family.Beta),
        ("quasi-binomial", _ => Family.QuasiBinomial),
        ("quasi-poisson", _ => Family.QuasiPoisson),
        ("negative-binomial", _ => Family.NegativeBinomial),
        ("negative-binomial:SIZE", numbers => link => Family.NegativeBinomial(numbers[0], link)),
        ("tweedie", _ => Family.Tweedie),
        ("tweedie:POWER", numbers => link => Family.Tweedie(numbers[0], link)),
        ("quadratic:R,S,T", numbers => link => Family.Quadratic(numbers[0], numbers[1], numbers[2], link)));

    private readonly ChoiceOption<Func<Family, string, Family>> zeros = new(
        "--zeros",
        "A model of their own for the zeros of Poisson or negative binomial counts.",
        ("inflated", _ => Family.ZeroInflated),
        ("hurdle", _ => Family.Hurdle));

    private readonly Option<string> zeroFormula = TermsOption("--zero-formula", "The terms of the logit of those zeros; ~ 1 by default.");
    private readonly Option<string> dispersionFormula = TermsOption("--dispersion-formula", "The terms of the log of the spread.");

    private readonly ChoiceOption<Link> link = new(
        "--link",
        "The link; R's for the family by default.",
        ("identity", _ => Link.Identity),
        ("log", _ => Link.Log),
        ("logit", _ => Link.Logit),
        ("probit", _ => Link.Probit),
        ("cloglog", _ => Link.CLogLog),
        ("cauchit", _ => Link.Cauchit),
        ("inverse", _ => Link.Inverse),
        ("inverse-square", _ => Link.InverseSquare),
        ("sqrt", _ => Link.Sqrt),
        ("canonical", _ => Link.Canonical),
        ("whittemore:GAMMA", numbers => Link.Whittemore(numbers[0])));

    private readonly ChoiceOption<Prior?> prior = new(
        "--prior",
        "The prior; none by default. The weak one is scaled to the data. A normal prior has mean 0 and a standard deviation of 2.5 unless given, and leaves the intercept flat.",
        ("none", _ => null),
        ("reference", _ => Prior.Reference),
        ("jeffreys", _ => Prior.Jeffreys),
        ("weak", _ => Prior.WeaklyInformative),
        ("horseshoe:COUNT", numbers => Prior.Horseshoe(numbers[0])),
        ("normal", _ => Prior.Normal(0, 2.5)),
        ("normal:MEAN,SD", numbers => Prior.Normal(numbers[0], numbers[1])));

    private readonly Option<string> weights = ColumnOption("--weights", "A column of weights.");

    private readonly ChoiceOption<Func<string, Weights>> weightKind = new(
        "--weight-kind",
        "What the weights are; precision by default, as in R.",
        ("precision", _ => Weights.Precision),
        ("frequency", _ => Weights.Frequency),
        ("sampling", _ => Weights.Sampling));

    private readonly Option<string[]> groupWeights = new("--group-weights")
    {
        Description = "A grouping factor, and the column of its levels' sampling weights. May be repeated.",
        HelpName = "factor=column",
    };

    private readonly Option<string> exposure = ColumnOption("--exposure", "A column that multiplies the mean of a log-link model.");
    private readonly Option<string> clusters = ColumnOption("--clusters", "A column that labels clusters of dependent rows.");
    private readonly Option<string> strata = ColumnOption("--strata", "A column that labels the strata of a survey.");
    private readonly Option<string> times = ColumnOption("--times", "A column of times for --correlation ar1; by default, the order within a cluster.");

    private readonly ChoiceOption<WorkingCorrelation> correlation = new(
        "--correlation",
        "The working correlation within clusters; independent by default.",
        ("independent", _ => WorkingCorrelation.Independent),
        ("exchangeable", _ => WorkingCorrelation.Exchangeable),
        ("ar1", _ => WorkingCorrelation.Autoregressive));

    private readonly ChoiceOption<Contrasts> contrasts = new(
        "--contrasts", "How factors are coded; treatment by default.", ("treatment", _ => Contrasts.Treatment), ("sum", _ => Contrasts.Sum));

    private readonly ChoiceOption<Dispersion> dispersion = new(
        "--dispersion",
        "How the dispersion is found; the family's way by default.",
        ("pearson", _ => Dispersion.Pearson),
        ("deviance", _ => Dispersion.Deviance),
        ("maximum-likelihood", _ => Dispersion.MaximumLikelihood),
        ("fixed:VALUE", numbers => Dispersion.Fixed(numbers[0])));

    private readonly Option<string[]> baselines = new("--baseline") { Description = "A factor's reference level. May be repeated.", HelpName = "column=level" };

    public ModelArguments()
    {
        baselines.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => !token.Value.Contains('=')))
            {
                result.AddError("--baseline needs a column and a level, such as zone=C.");
            }
        });
        groupWeights.Validators.Add(result =>
        {
            string[][] pairs = [.. result.Tokens.Select(token => token.Value.Split('=', 2))];
            if (pairs.Any(pair => pair.Length < 2) || pairs.DistinctBy(pair => pair[0]).Count() < pairs.Length)
            {
                result.AddError("--group-weights needs a grouping factor and a column, such as school=w2, and each factor once.");
            }
        });
        zeroFormula.Validators.Add(result =>
        {
            if (result.GetResult(zeros) is null)
            {
                result.AddError("--zero-formula needs --zeros inflated or --zeros hurdle.");
            }
        });
        weightKind.Validators.Add(result =>
        {
            if (result.GetResult(weights) is null)
            {
                result.AddError("--weight-kind needs --weights to name the column.");
            }
        });
    }

    public Option[] Options =>
        [family, zeros, zeroFormula, link, prior, weights, weightKind, groupWeights, exposure, clusters, strata, correlation, times, contrasts, baselines, dispersion, dispersionFormula];

    public Glm Build(ParseResult line, string formula, Dataset data)
    {
        foreach (string[] baseline in (line.GetValue(baselines) ?? []).Select(text => text.Split('=', 2)))
        {
            data = data.WithReference(baseline[0], baseline[1]);
        }

        Family stated = (line.GetValue(family) ?? Family.Normal)(line.GetValue(link));
        var model = Glm.FromFormula(formula, data, line.GetValue(zeros)?.Invoke(stated, line.GetValue(zeroFormula) ?? "~ 1") ?? stated, new()
        {
            Weights = line.GetValue(weights) is { } column ? (line.GetValue(weightKind) ?? Weights.Precision)(column) : null,
            GroupWeights = line.GetValue(groupWeights)?.Select(text => text.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]),
            Exposure = line.GetValue(exposure),
            Clusters = line.GetValue(clusters),
            Strata = line.GetValue(strata),
            WorkingCorrelation = line.GetValue(correlation),
            Times = line.GetValue(times),
            Contrasts = line.GetValue(contrasts) ?? Contrasts.Treatment,
            Dispersion = line.GetValue(dispersion),
            DispersionFormula = line.GetValue(dispersionFormula),
        });
        return line.GetValue(prior) is { } chosen ? model.WithPrior(chosen) : model;
    }

    private static Option<string> TermsOption(string name, string description) => new(name) { Description = description, HelpName = "~ terms" };

    private static Option<string> ColumnOption(string name, string description) => new(name) { Description = description, HelpName = "column" };
}
