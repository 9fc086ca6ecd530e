using BayesGlm.Inference.Saving;
using BayesGlm.Text.Json;

namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>The members of a saved <see cref="EmpiricalBayesFit"/>, as docs/saved-format.md lists them.</summary>
internal static class EmpiricalBayesJson
{
    /// <summary>The feature of an integrated fit. A reader without it would shrink new units at λ's estimate.</summary>
    private const string Integration = "integratedPriorPrecision";

    /// <summary>The features of the mixtures that version 1 does not have.</summary>
    private static readonly Dictionary<Mixture, string> MixtureFeatures = new()
    {
        [Mixture.Multinomial] = "dirichletMultinomial",
        [Mixture.NegativeBinomial] = "betaNegativeBinomial",
    };

    /// <summary>The features of version 2 that <see cref="Read"/> understands.</summary>
    public static readonly string[] Features = [Integration, .. MixtureFeatures.Values, .. ModelJson.FormulaFeatures];

    public static void Write(SavedWriter writer, EmpiricalBayesFit fit)
    {
        EmpiricalBayesState state = fit.State;
        writer.Model("model", state.Model);
        writer.Choice("mixture", state.Mixture);
        if (MixtureFeatures.TryGetValue(state.Mixture, out string? feature))
        {
            writer.Feature(feature);
        }

        writer.Coefficients("coefficients", fit.Coefficients);
        writer.Number("priorPrecision", state.PriorPrecision);
        writer.Boolean("priorPrecisionIsFixed", state.IsPrecisionFixed);
        writer.Boolean("isOnCorner", state.IsOnCorner);
        writer.Number("logLikelihood", state.LogLikelihood);
        writer.Number("logitStatistic", state.LogitStatistic);
        if (state.SizeStandardError is { } sizeError)
        {
            writer.Number("sizeStandardError", sizeError);
        }

        writer.Number("observationCount", state.ObservationCount);
        writer.Integers("droppedRows", state.DroppedRows);
        writer.Estimates("working", state.Estimates);
        writer.Numbers("precisionCovariances", state.PrecisionCovariances);
        writer.Numbers("gammaCovariances", state.GammaCovariances);
        int rowLength = Math.Max(1, state.Estimates.Point.Length);
        writer.NumberLists("coefficientsOnlyCovariance", state.CoefficientsOnlyCovariance?.Chunk(rowLength));
        writer.Texts("warnings", state.Warnings);
        if (state.IsIntegrated)
        {
            writer.Feature(Integration);
            writer.Objects("precisionNodes", state.Nodes, node =>
            {
                writer.Number("weight", node.Weight);
                writer.Number("priorPrecision", node.Precision);
                writer.Numbers("point", node.Point);
                writer.Square("covariance", node.Covariance, node.Point.Length);
            });
        }

        ShrunkRows? shrunk = state.Rows.Results.Length == 0 ? null : state.Rows;
        writer.Object("rows", shrunk, rows => WriteRows(writer, rows, state));
    }

    public static EmpiricalBayesFit Read(SavedValue saved)
    {
        ModelSpecification model = saved["model"].Model();
        Mixture mixture = saved["mixture"].Choice<Mixture>();
        Mixture expected = Mixtures.Choose(model, null, new() { PoissonShrinkage = ShrinkageOf(mixture) });
        Estimates estimates = saved["working"].Estimates(model, saved["coefficients"]);
        bool lacksFeature = MixtureFeatures.TryGetValue(mixture, out string? feature) && !saved.HasFeature(feature);
        if (mixture != expected || lacksFeature || Mixtures.FreesSize(model.Family))
        {
            throw saved["mixture"].Invalid("one that suits the family and the features");
        }

        int size = estimates.Point.Length;
        var state = new EmpiricalBayesState(model, estimates, mixture)
        {
            PriorPrecision = Positive(saved["priorPrecision"]),
            IsPrecisionFixed = saved["priorPrecisionIsFixed"].Boolean(),
            IsOnCorner = saved.Optional("isOnCorner")?.Boolean() ?? false,
            LogLikelihood = saved["logLikelihood"].Number(),
            LogitStatistic = saved.Optional("logitStatistic")?.NotNegative(),
            SizeStandardError = saved.Optional("sizeStandardError")?.Number(),
            ObservationCount = saved["observationCount"].NotNegative(),
            DroppedRows = saved["droppedRows"].Integers(0),
            PrecisionCovariances = saved["precisionCovariances"].Numbers(size + 2),
            GammaCovariances = saved["gammaCovariances"].Numbers(size + 2),
            CoefficientsOnlyCovariance = saved.Optional("coefficientsOnlyCovariance")
                ?.Items(row => row.Numbers(size), size)
                .SelectMany(row => row)
                .ToArray(),
        };
        state = saved.HasFeature(Integration)
            ? state with { Nodes = ReadNodes(saved["precisionNodes"], state) }
            : state;
        state = saved.Optional("rows") is { } rows ? state with { Rows = ReadRows(rows, state) } : state;
        string[]? warnings = saved.Optional("warnings")?.Items(warning => warning.Text());
        state = state with { Warnings = warnings ?? EmpiricalBayesWarnings.OfPlain(state) };
        return estimates.Recession is null ? new(state) : throw saved["working"].Invalid("without a separation");
    }

    private static PoissonShrinkage? ShrinkageOf(Mixture mixture) => mixture switch
    {
        Mixture.PoissonByExposure => PoissonShrinkage.ByExposure,
        Mixture.PoissonByExpectedCount => PoissonShrinkage.ByExpectedCount,
        Mixture.PoissonAllAlike => PoissonShrinkage.AllAlike,
        _ => null,
    };

    private static void WriteRows(SavedWriter writer, ShrunkRows shrunk, EmpiricalBayesState state)
    {
        UnitResult[] rows = shrunk.Results;
        writer.Integers("sourceIndex", rows.Select(row => row.SourceIndex));
        writer.Numbers("observed", rows.Select(row => row.Observed));
        writer.Numbers("priorMean", rows.Select(row => row.PriorMean));
        writer.Numbers("shrinkage", rows.Select(row => row.Shrinkage));
        writer.Numbers("conditionalVariance", rows.Select(row => row.ConditionalVariance));
        writer.Numbers("variance", rows.Select(row => row.Variance));
        if (state.IsIntegrated)
        {
            writer.Numbers("mean", rows.Select(row => row.Mean));
            writer.Objects("atNodes", shrunk.AtNodes, units => WriteDistributions(writer, units, state.Mixture));
        }
        else
        {
            WriteDistributions(writer, Array.ConvertAll(rows, row => row.Distribution), state.Mixture);
        }
    }

    private static void WriteDistributions(SavedWriter writer, UnitDistribution[] units, Mixture mixture)
    {
        writer.Numbers("mean", units.Select(unit => unit.Mean));
        writer.Numbers("size", units.Select(unit => unit.Size));
        writer.Numbers("complement", HasComplement(mixture) ? units.Select(unit => unit.Complement) : null);
    }

    private static bool HasComplement(Mixture mixture) =>
        mixture is Mixture.Binomial or Mixture.Multinomial or Mixture.NegativeBinomial;

    private static PrecisionNode[] ReadNodes(SavedValue saved, EmpiricalBayesState state)
    {
        int size = state.Estimates.Point.Length + (state.LogitStatistic is null ? 0 : 1);
        PrecisionNode[] nodes = saved.Items(node => new PrecisionNode(
            Positive(node["weight"]),
            Positive(node["priorPrecision"]),
            node["point"].FiniteNumbers(size),
            node["covariance"].Square(size)));
        return Math.Abs(nodes.Sum(node => node.Weight) - 1) < 1e-9
            ? nodes
            : throw saved.Invalid("a list whose weights add up to 1");
    }

    private static ShrunkRows ReadRows(SavedValue saved, EmpiricalBayesState state)
    {
        int[] sources = saved["sourceIndex"].Integers(0);
        if (sources.Length % state.Model.Family.Means.Count != 0)
        {
            throw saved["sourceIndex"].Invalid("a list with every category of each unit");
        }

        double[] Column(string name) => saved[name].Numbers(sources.Length);
        UnitDistribution[] Distributions(SavedValue holder) => ReadDistributions(holder, sources.Length, state.Mixture);

        double[] observed = Column("observed");
        double[] priorMeans = Column("priorMean");
        double[] shrinkages = Column("shrinkage");
        double[] means = Column("mean");
        double[] conditionals = Column("conditionalVariance");
        double[] variances = Column("variance");
        UnitDistribution[]? own = state.IsIntegrated ? null : Distributions(saved);
        UnitResult Row(int source, int i) =>
            new(source, observed[i], priorMeans[i], shrinkages[i], means[i], conditionals[i], variances[i])
            {
                Size = own?[i].Size ?? 0,
                Complement = own?[i].Complement ?? 0,
            };

        return new([.. sources.Select(Row)])
        {
            AtNodes = state.IsIntegrated ? saved["atNodes"].Items(Distributions, state.Nodes.Length) : [],
        };
    }

    private static UnitDistribution[] ReadDistributions(SavedValue saved, int count, Mixture mixture)
    {
        double[] means = saved["mean"].Numbers(count);
        double[] sizes = saved["size"].Numbers(count);
        double[]? complements = HasComplement(mixture) ? saved["complement"].Numbers(count) : null;
        return [.. means.Select((mean, i) => new UnitDistribution(mean, sizes[i], complements?[i] ?? 0))];
    }

    private static double Positive(SavedValue saved) =>
        saved.Number() is > 0 and var value ? value : throw saved.Invalid("above 0");
}
