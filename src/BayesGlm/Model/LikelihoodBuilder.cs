using BayesGlm.Families;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model;

/// <summary>Reads a data set for a model: which rows count, and their response, weights and offset.</summary>
internal sealed class LikelihoodBuilder
{
    private readonly Dataset data;
    private readonly Variable[] response;
    private readonly NumericVariable? weights;
    private readonly NumericVariable? exposure;
    private readonly FactorVariable? clusters;
    private readonly FactorVariable? strata;
    private readonly RowSelection rows;
    private readonly Response inUse;

    private LikelihoodBuilder(
        Dataset data, Variable[] response, bool[]? incomplete, Family family, ModelOptions options,
        bool mayBeEmpty = false)
    {
        this.data = data;
        this.response = response;
        weights = RowAmounts.Read(data, options.Weights?.Column, "weight");
        exposure = RowAmounts.Read(data, options.Exposure, "exposure");
        clusters = options.Clusters is null ? null : data.Labels(options.Clusters);
        strata = options.Strata is null ? null : data.Labels(options.Strata);

        bool mayLackWeight = response.Length > 1
            || weights is { Summary.Minimum: not > 0 }
            || exposure is { Summary.Minimum: not > 0 };
        Variable? times = CorrelationChecks.ReadTimes(data, options.Times);
        Variable?[] needed = [weights, exposure, clusters, strata, times, .. response];
        rows = RowSelection.Of(data.RowCount, incomplete, needed, mayLackWeight ? HasNoWeight : null);
        if (rows.Count == 0 && !mayBeEmpty)
        {
            throw NoRows(data.RowCount, rows.Missing.Length);
        }

        inUse = new(response, rows, options.Weights?.Kind == WeightKind.Frequency, family.Name);
    }

    public static GlmException NoRows(long rows, long missing) =>
        rows == 0 ? new GlmException("The data have no rows.") : GlmException.Of(
            $"No rows are left to use: of {rows},",
            $"{missing} have a missing value that the model needs and the rest have no weight.");

    public static Likelihood FromFormula(string formula, Dataset data, Family family, ModelOptions options) =>
        ToBeFitted(Draft(formula, data, family, options, whole: null).Build());

    /// <summary>The formula with the family's parts, and the family under the options.</summary>
    public static (Formula Formula, Family Family) Parse(string formula, Family family, ModelOptions options)
    {
        if (options.Exposure is not null && !family.Link.IsMultiplicative)
        {
            throw GlmException.Of(
                $"The exposure {Quoted.Text(options.Exposure)} multiplies the mean, which needs the log link,",
                $"not the {family.Link} link.");
        }

        family = family.Under(options);
        return (FormulaParser.Parse(formula) with { Parts = family.ParsedParts() }, family);
    }

    /// <summary>How a family that is under the options finds its dispersion.</summary>
    public static Dispersion DispersionOf(Family family, ModelOptions options) =>
        (family.HasParts ? null : options.Dispersion) ?? UsualDispersion(family);

    /// <summary>How many observations each row counts for, none if it is unused; null if it is one each.</summary>
    public static double[]? Counts(Dataset data, Weights? weights, bool[]? unused)
    {
        double[]? frequencies = weights is { Kind: WeightKind.Frequency, Column: string column }
            ? RowAmounts.Read(data, column, "weight")!.Values
            : null;
        return unused?.Select((isUnused, row) => isUnused ? 0 : frequencies?[row] ?? 1).ToArray() ?? frequencies;
    }

    public static ModelFrame Frame(
        Formula formula, Dataset data, ModelOptions options, WholeSource? whole, bool[]? unused = null)
    {
        string[] reserved = [.. options.Columns];
        double[]? counts = Counts(data, options.Weights, unused);
        return new(formula, data, reserved, Weightless(data, options.Weights), counts, whole);
    }

    /// <summary>The rows of a frame that are in use, if any are. They are the same in every family.</summary>
    public static RowSelection RowsOf(ModelFrame frame, Dataset data, ModelOptions options) =>
        new LikelihoodBuilder(data, frame.Response, frame.Incomplete, Family.Normal(), options, mayBeEmpty: true).rows;

    /// <summary>The model that the rows give, without its ranges, and the way on to their likelihood.</summary>
    public static (ModelSpecification Model, Func<Likelihood> Build) Draft(
        string formula, Dataset data, Family family, ModelOptions options, WholeSource? whole)
    {
        (Formula parsed, family) = Parse(formula, family, options);
        ModelFrame frame = Frame(parsed, data, options, whole);
        if (frame.Offset is not null && !family.Definition.TakesOffset)
        {
            throw GlmException.Of(
                $"A {family.Name} model cannot take the offset {Quoted.Text(frame.Offset.Name)},",
                $"since each category has a predictor of its own.");
        }

        var builder = new LikelihoodBuilder(data, frame.Response, frame.Incomplete, family, options);
        if (builder.rows.Kept is not null && frame.CountsRows)
        {
            // Only now is it known which rows are fitted, and no others count.
            frame = Frame(parsed, data, options, whole, builder.rows.Unused(data.RowCount));
            builder = new(data, frame.Response, frame.Incomplete, family, options);
        }

        (FamilyDefinition settled, string[] categories) = family.Definition.Settle(builder.inUse);
        Contrasts contrasts = options.Contrasts ?? Contrasts.Treatment;
        (DesignEncoding encoding, DesignMatrix design) =
            frame.Encode(builder.rows.Kept, contrasts, settled.Thresholds(categories));
        RequireFewCoefficients(design.Columns, settled.Predictors);
        (GroupEncoding Encoding, GroupFactor Factor)[] groups = frame.EncodeGroups(builder.rows.Kept, contrasts);
        var model = new ModelSpecification(family.With(settled), encoding, categories, DispersionOf(family, options))
        {
            Groups = [.. groups.Select(group => group.Encoding)],
            GroupWeights = new(options.GroupWeights ?? new Dictionary<string, string>()),
            Exposure = options.Exposure,
            Weights = options.Weights,
            Clusters = options.Clusters,
            Strata = options.Strata,
            WorkingCorrelation = options.WorkingCorrelation,
            Times = options.Times,
        };
        CorrelationChecks.RequireSuitable(model);
        GroupChecks.RequireFamily(model);
        GroupFactor[] factors = [.. groups.Select(group => group.Factor)];
        return (model, () => builder.Build(model, design, factors, frame.Offset?.Values));
    }

    /// <summary>A model without weights whose encoding needs nothing from the data.</summary>
    public static Likelihood FromEncoding(DesignEncoding encoding, Dataset data, Family family)
    {
        if (family.HasParts)
        {
            throw GlmException.Of($"The {family.Name} family adds columns of its own to a model. Use Glm.FromFormula.");
        }

        var builder = new LikelihoodBuilder(data, encoding.EvaluateResponse(data), null, family, new());
        (FamilyDefinition settled, string[] categories) = family.Definition.Settle(builder.inUse);
        Likelihood read = ForRows(new(family.With(settled), encoding, categories, UsualDispersion(family)), data);
        return FittedRanges.AddTo(read);
    }

    /// <summary>
    /// Reads any rows as the fitted ones were read, for residuals, sandwich estimates and held-out scores.
    /// </summary>
    public static Likelihood ForRows(ModelSpecification model, Dataset data) => Reading(model, data).Encode(model);

    /// <summary>
    /// The same for a batch of a source, given the mean of any sampling weights over all its batches. The rows are null
    /// if none is in use.
    /// </summary>
    public static (Likelihood? Rows, int[] Missing) ForBatch(ModelSpecification model, Dataset data, double? meanWeight)
    {
        LikelihoodBuilder builder = Reading(model, data, mayBeEmpty: true);
        return (builder.rows.Count == 0 ? null : builder.Encode(model, meanWeight), builder.rows.Missing);
    }

    /// <summary>A fitted model for later rows that are to be fitted in turn, and may bring new levels.</summary>
    public static (Likelihood Likelihood, WidenedEncoding Widened) ForLaterRows(ModelSpecification model, Dataset data)
    {
        GroupChecks.RequireFamily(model);
        RowSelection rows = Reading(model, data).rows;
        bool[]? unused = rows.Unused(data.RowCount);
        var widened = new WidenedEncoding(model.Encoding, data, rows.Kept, unused);
        RequireFewCoefficients(widened.Encoding.ColumnNames.Count, model.Family.Predictors);
        GroupEncoding[] groups = Array.ConvertAll(model.Groups, group => group.WithLevelsOf(data, rows.Kept, unused));
        return (ToBeFitted(ForRows(model with { Encoding = widened.Encoding, Groups = groups }, data)), widened);
    }

    private static LikelihoodBuilder Reading(ModelSpecification model, Dataset data, bool mayBeEmpty = false)
    {
        ModelOptions options = new()
        {
            Exposure = model.Exposure,
            Weights = model.Weights,
            Clusters = model.Clusters,
            Strata = model.Strata,
            Times = model.Times,
        };
        Variable[] response = model.Encoding.EvaluateResponse(data, Weightless(data, model.Weights));
        return new(data, response, model.FindIncomplete(data), model.Family, options, mayBeEmpty);
    }

    /// <summary>
    /// Checks what only a fit needs of its rows, and finds their ranges and any stages of sampling. Rows that stand
    /// for a source come with the number of its observations.
    /// </summary>
    public static Likelihood ToBeFitted(Likelihood likelihood, double? observations = null)
    {
        ModelSpecification model = likelihood.Model;
        GroupChecks.RequireEstimable(likelihood, observations);
        likelihood = likelihood with { Stages = SampledStages.Of(likelihood) };
        if (model.Dispersion.Kind == DispersionKind.Deviance
            && model.Family.HasZerosUnderSquare(likelihood.Data.Responses))
        {
            throw GlmException.Of(
                $"A response of 0 has no deviance under the variance μ²,",
                $"so the dispersion cannot come from the deviance.",
                $"Use Dispersion.Pearson.");
        }

        return FittedRanges.AddTo(likelihood);
    }

    private static void RequireFewCoefficients(int columns, int predictors)
    {
        if ((long)columns * predictors > DesignMatrix.MaxColumns)
        {
            throw GlmException.Of(
                $"{columns} columns for each of {predictors} categories",
                $"exceed the limit of {DesignMatrix.MaxColumns} coefficients. Merge levels or categories.");
        }
    }

    /// <summary>The rows whose weight is 0; null if there can be none.</summary>
    private static bool[]? Weightless(Dataset data, Weights? weights) =>
        RowAmounts.Read(data, weights?.Column, "weight") is { Summary.Minimum: not > 0 } column
            ? Array.ConvertAll(column.Values, weight => weight == 0)
            : null;

    private static Dispersion UsualDispersion(Family family) =>
        family.HasUnitDispersion ? Dispersion.Fixed(1) : Dispersion.Pearson;

    private Likelihood Encode(ModelSpecification model, double? meanWeight = null)
    {
        // A row that is not used may hold a level which the fit never met.
        bool[]? unused = rows.Unused(data.RowCount);
        int[]? kept = rows.Kept;
        EncodedRows encoded = model.Encoding.Encode(data, ignored: unused);
        IEnumerable<GroupFactor> groups = model.Groups.Select(group => group.Encode(data, unused).Factor);
        GroupFactor[] factors = [.. groups.Select(factor => kept is null ? factor : factor.Take(kept))];
        DesignMatrix design = kept is null ? encoded.Design : encoded.Design.Take(kept);
        return Build(model, design, factors, encoded.Offset, meanWeight);
    }

    private Likelihood Build(
        ModelSpecification model,
        DesignMatrix design,
        GroupFactor[] groups,
        double[]? sourceOffset,
        double? meanWeight = null)
    {
        double[]? rowWeights = weights is null ? null : rows.Take(weights).Values;
        if (model.Weights?.Kind == WeightKind.Sampling)
        {
            double mean = meanWeight ?? rowWeights!.Average();
            rowWeights = Array.ConvertAll(rowWeights!, weight => weight / mean);
        }

        double[]? exposures = exposure is null ? null : rows.Take(exposure).Values;
        double[]? offset = sourceOffset is null || rows.Kept is null
            ? sourceOffset
            : DesignMatrix.Gather(sourceOffset, rows.Kept);
        bool arePrecisions = model.Weights?.Kind == WeightKind.Precision;
        DesignMatrix? weighed = arePrecisions ? design.WithPrecisions(model.Family, rowWeights!) : null;
        RowTotals totals = model.Family.Definition.Read(inUse, model.Categories, weighed is null ? rowWeights : null);
        offset = RowAmounts.AddExposure(offset, exposures);
        var observations = new Observations(weighed ?? design, totals, offset) { Groups = groups };
        return new(model, observations, data, rows)
        {
            RowWeights = rowWeights,
            Exposure = exposures,
            Clusters = clusters is null ? null : rows.Take(clusters),
            Strata = strata is null ? null : rows.Take(strata),
            HasTrials = response.Length > 1,
        };
    }

    /// <summary>A row says nothing if it has no weight, no trials, or neither exposure nor events.</summary>
    private bool HasNoWeight(int row)
    {
        if (weights?.Values[row] == 0)
        {
            return true;
        }

        bool isEmpty = true;
        foreach (Variable part in response)
        {
            isEmpty &= part is NumericVariable counts && counts.Values[row] == 0;
        }

        if (exposure?.Values[row] != 0)
        {
            return isEmpty && response.Length > 1;
        }

        return isEmpty ? true : throw GlmException.Of(
            $"The exposure {Quoted.Text(exposure.Name)} is 0 in {Quoted.Row(row)}, but the response there is not.",
            $"Correct or remove that row.");
    }
}
