using BayesGlm.Data;
using BayesGlm.Families.Marginals;
using BayesGlm.Inference;
using BayesGlm.Model;

namespace BayesGlm.EmpiricalBayes;

/// <summary>The members of a saved <see cref="EmpiricalBayesFit"/>, as docs/saved-format.md lists them.</summary>
internal static class EmpiricalBayesJson
{
    public static void Write(SavedWriter writer, EmpiricalBayesFit fit)
    {
        EmpiricalBayesState state = fit.State;
        writer.Model("model", state.Model);
        writer.Choice("mixture", state.Mixture);
        writer.Coefficients("coefficients", fit.Coefficients);
        writer.Number("priorPrecision", state.PriorPrecision);
        writer.Boolean("priorPrecisionIsFixed", state.IsPrecisionFixed);
        writer.Number("logLikelihood", state.LogLikelihood);
        writer.Number("logitStatistic", state.LogitStatistic);
        writer.Number("observationCount", state.ObservationCount);
        writer.Integers("droppedRows", state.DroppedRows);
        writer.Estimates("working", state.Estimates);
        writer.Numbers("precisionCovariances", state.PrecisionCovariances);
        writer.Numbers("gammaCovariances", state.GammaCovariances);
        writer.NumberLists("coefficientsOnlyCovariance", state.CoefficientsOnlyCovariance?.Chunk(Math.Max(1, state.Estimates.Point.Length)));
        writer.Object("rows", state.Rows.Length == 0 ? null : state.Rows, rows =>
        {
            writer.Integers("sourceIndex", rows.Select(row => row.SourceIndex));
            writer.Numbers("observed", rows.Select(row => row.Observed));
            writer.Numbers("priorMean", rows.Select(row => row.PriorMean));
            writer.Numbers("shrinkage", rows.Select(row => row.Shrinkage));
            writer.Numbers("mean", rows.Select(row => row.Mean));
            writer.Numbers("conditionalVariance", rows.Select(row => row.ConditionalVariance));
            writer.Numbers("variance", rows.Select(row => row.Variance));
            writer.Numbers("size", rows.Select(row => row.Size));
            writer.Numbers("complement", state.Mixture == Mixture.Binomial ? rows.Select(row => row.Complement) : null);
        });
    }

    public static EmpiricalBayesFit Read(SavedValue saved)
    {
        ModelSpecification model = saved["model"].Model();
        Mixture mixture = saved["mixture"].Choice<Mixture>(), expected = Mixtures.Choose(model, null, new() { PoissonShrinkage = ShrinkageOf(mixture) });
        Estimates estimates = saved["working"].Estimates(model, saved["coefficients"]);
        int size = estimates.Point.Length;
        var state = new EmpiricalBayesState(model, estimates, mixture == expected ? mixture : throw saved["mixture"].Invalid("one that suits the family"))
        {
            PriorPrecision = saved["priorPrecision"].Number() is > 0 and var precision ? precision : throw saved["priorPrecision"].Invalid("above 0"),
            IsPrecisionFixed = saved["priorPrecisionIsFixed"].Boolean(),
            LogLikelihood = saved["logLikelihood"].Number(),
            LogitStatistic = saved.Optional("logitStatistic")?.NotNegative(),
            ObservationCount = saved["observationCount"].NotNegative(),
            DroppedRows = saved["droppedRows"].Integers(0),
            PrecisionCovariances = saved["precisionCovariances"].Numbers(size + 2),
            GammaCovariances = saved["gammaCovariances"].Numbers(size + 2),
            CoefficientsOnlyCovariance = saved.Optional("coefficientsOnlyCovariance")?.Items(row => row.Numbers(size), size).SelectMany(row => row).ToArray(),
            Rows = saved.Optional("rows") is { } rows ? ReadRows(rows, mixture) : [],
        };
        return estimates.Escape is null ? new(state) : throw saved["working"].Invalid("without a separation");
    }

    private static PoissonShrinkage? ShrinkageOf(Mixture mixture) => mixture switch
    {
        Mixture.PoissonByExposure => PoissonShrinkage.ByExposure,
        Mixture.PoissonByExpectedCount => PoissonShrinkage.ByExpectedCount,
        Mixture.PoissonAllAlike => PoissonShrinkage.AllAlike,
        _ => null,
    };

    private static UnitResult[] ReadRows(SavedValue saved, Mixture mixture)
    {
        int[] sources = saved["sourceIndex"].Integers(0);
        double[] Column(string name) => saved[name].Numbers(sources.Length);
        (double[] observed, double[] priorMeans, double[] shrinkages, double[] means) = (Column("observed"), Column("priorMean"), Column("shrinkage"), Column("mean"));
        (double[] conditionals, double[] variances, double[] sizes) = (Column("conditionalVariance"), Column("variance"), Column("size"));
        double[]? complements = mixture == Mixture.Binomial ? Column("complement") : null;
        return [.. sources.Select((source, i) =>
            new UnitResult(source, observed[i], priorMeans[i], shrinkages[i], means[i], conditionals[i], variances[i]) { Size = sizes[i], Complement = complements?[i] ?? 0 })];
    }
}
