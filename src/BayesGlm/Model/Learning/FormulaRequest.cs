using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Model.Learning;

/// <summary>As plain data, all that decides how a formula reads rows and which of them are in use.</summary>
/// <param name="Formula">The text of the formula.</param>
/// <param name="Parts">The name and the formula of each of the family's parts.</param>
/// <param name="Lessons">What its calls have learnt.</param>
internal sealed record FormulaRequest(string Formula, string[][] Parts, Lessons Lessons)
{
    public string? Weights { get; init; }

    public WeightKind WeightKind { get; init; }

    public string? Exposure { get; init; }

    public string? Clusters { get; init; }

    public string? Strata { get; init; }

    public string? Times { get; init; }

    public Dictionary<string, string> GroupWeights { get; init; } = [];

    public static FormulaRequest Of(string formula, Family family, ModelOptions options) =>
        new(formula, [.. family.Definition.Parts.Select(part => new[] { part.Name, part.Formula })], new([], []))
        {
            Weights = options.Weights?.Column,
            WeightKind = options.Weights?.Kind ?? default,
            Exposure = options.Exposure,
            Clusters = options.Clusters,
            Strata = options.Strata,
            Times = options.Times,
            GroupWeights = new(options.GroupWeights ?? new Dictionary<string, string>()),
        };

    public Formula Parse() => FormulaParser.Parse(Formula) with
    {
        Parts = Array.ConvertAll(Parts, part => (part[0], FormulaParser.ParseTerms(part[1]))),
    };

    public ModelOptions Options() => new()
    {
        Weights = Weights is null ? null : new(WeightKind, Weights),
        Exposure = Exposure,
        Clusters = Clusters,
        Strata = Strata,
        Times = Times,
        GroupWeights = GroupWeights,
    };

    /// <summary>Evaluates the formula on some rows of the source, and finds those in use.</summary>
    public (ModelFrame Frame, RowSelection Rows) Read(Dataset rows)
    {
        ModelFrame frame = LikelihoodBuilder.Frame(Parse(), rows, Options(), new(Lessons));
        return (frame, LikelihoodBuilder.RowsOf(frame, rows, Options()));
    }
}
