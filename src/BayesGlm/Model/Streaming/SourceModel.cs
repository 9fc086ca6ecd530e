using BayesGlm.Data.Streaming;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Model.Learning;

namespace BayesGlm.Model.Streaming;

/// <summary>
/// A model whose rows lie in a source. It holds none of them: each estimator reads them once, and all that the model
/// remembers of that is what it learnt and how the source looked.
/// </summary>
internal sealed class SourceModel
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, SourceFingerprint> fingerprints = [];

    public SourceModel(string formula, DataSource source, Family family, ModelOptions options)
    {
        (Formula, Source, Family, Options) = (formula, source, family, options);
        Columns = SourceLearner.ColumnsOf(formula, family, options);
        if (options.WorkingCorrelation != WorkingCorrelation.Independent)
        {
            throw Likelihood.NeedsMemory("A working correlation", "Keep Clusters alone, whose errors allow for any.");
        }
    }

    public string Formula { get; }

    public DataSource Source { get; }

    public Family Family { get; }

    public ModelOptions Options { get; }

    public ColumnChoice Columns { get; }

    /// <summary>The model as the last reading found it; null before the first.</summary>
    public ModelSpecification? Learnt { get; set; }

    /// <summary>How many rows its sample takes evenly; null for the usual number.</summary>
    public int? SampleRows { get; init; }

    public ModelOutline Outline()
    {
        TermList terms = TermExpander.Expand(LikelihoodBuilder.Parse(Formula, Family, Options).Formula, dotColumns: []);
        Expression? smooth = terms.Terms
            .SelectMany(term => term, (_, variable) => terms.Variables[variable])
            .FirstOrDefault(variable => variable is CallExpression { IsSmooth: true });
        bool isDesignBased = Options.Weights?.Kind == WeightKind.Sampling
            || Options.GroupWeights?.Count > 0
            || (Options.Clusters ?? Options.Strata) is not null;
        return new(terms.Groups.FirstOrDefault()?.Text, smooth?.Text, isDesignBased, Options.WorkingCorrelation);
    }

    /// <summary>Throws if an earlier reading of the same columns found other rows.</summary>
    public void RequireUnchanged(SourceReading reading)
    {
        lock (gate)
        {
            string columns = string.Join('\n', reading.Schema.ColumnNames);
            if (!fingerprints.TryAdd(columns, reading.Fingerprint))
            {
                reading.RequireSameAs(fingerprints[columns]);
            }
        }
    }
}
