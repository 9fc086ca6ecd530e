using BayesGlm.Families;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Draws;

/// <summary>All that a <see cref="Posterior"/> holds, as plain data. The arrays never change once it is made.</summary>
internal sealed record PosteriorState
{
    /// <summary>The most numbers that a result may hold: 4 GB of them.</summary>
    private const long MostNumbers = 500_000_000;

    /// <summary>The lines that head the summary: the method, the model, the prior.</summary>
    public required string[] Heading { get; init; }

    /// <summary>The names of the coefficients, and then of any other parameters.</summary>
    public required string[] Names { get; init; }

    /// <summary>For each name, its draws, chain after chain. Those of an aliased coefficient are NaN.</summary>
    public required double[][] Draws { get; init; }

    /// <summary>How many of the last names are not coefficients, such as a dispersion.</summary>
    public int OtherParameters { get; init; }

    /// <summary>
    /// The estimate at which φ is held, where the model neither fixes it nor has draws of it. Older files lack it.
    /// </summary>
    public double? HeldDispersion { get; init; }

    /// <summary>
    /// The likelihood's dispersion at the mode, where the responses take that one. Older files lack it.
    /// </summary>
    public double? ResponseDispersion { get; init; }

    /// <summary>For each of the model's grouping factors, the draws of its covariance and of its effects.</summary>
    public FactorDraws[] Groups { get; init; } = [];

    /// <summary>The number of Markov chains, all of one length, or 0 if the draws are independent.</summary>
    public int Chains { get; init; }

    /// <summary>Whether the draws are of the prior alone.</summary>
    public bool IsPrior { get; init; }

    public required int Seed { get; init; }

    public int Divergences { get; init; }

    /// <summary>Which draws those are, in order. Older files hold only their number.</summary>
    public int[] DivergentDraws { get; init; } = [];

    /// <summary>
    /// The model whose coefficients these are; null if they came without one, and then nothing can be predicted.
    /// </summary>
    public ModelSpecification? Model { get; init; }

    /// <summary>
    /// Combinations of the model's columns that vanish in the fitted rows. A mean can be estimated only where they do.
    /// </summary>
    public Entry[][] Dependencies { get; init; } = [];

    /// <summary>What identifies the model, data and prior of an exact posterior; null for any other draws.</summary>
    public string[]? Origin { get; init; }

    /// <summary>What the method has to warn of. What the draws show is added when they are summarised.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>Empty <see cref="Draws"/>, unless they would be too many.</summary>
    public static double[][] RoomFor(long draws, int parameters, string remedy) => draws * parameters <= MostNumbers
        ? [.. Enumerable.Range(0, parameters).Select(_ => new double[draws])]
        : throw GlmException.Of($"{draws} draws of {parameters} parameters are too many to hold. {remedy}");

    /// <summary>
    /// The distribution of a response under a model, at the dispersion and size of each draw. A refusal begins by
    /// naming the work, in the plural.
    /// </summary>
    public ResponseLaw Law(string work)
    {
        ModelSpecification model = PosteriorMeans.ModelOf(this);
        double? held = model.HasResponseDispersion ? ResponseDispersion
            : model.Dispersion.IsEstimated ? HeldDispersion
            : model.Dispersion.Value;
        double[]? dispersions = DrawsOfOther("(Dispersion)") ?? (held is { } value ? [value] : null);

        // A family with no distribution is refused first, since new draws would not mend that.
        var law = new ResponseLaw(model.Family, dispersions ?? [1], DrawsOfOther(FreeSize.Name), work);
        return dispersions is not null ? law : throw GlmException.Of(
            $"{work} need the dispersion, which an earlier version did not save with these draws.",
            $"Make the draws again, and save them anew.");
    }

    /// <summary>Marks the names whose draws are all NaN. Such a coefficient counts as 0 in a predictor.</summary>
    public bool[] FindAliased() => Array.ConvertAll(Draws, draws => Array.TrueForAll(draws, double.IsNaN));

    private double[]? DrawsOfOther(string name) =>
        Array.IndexOf(Names, name, Names.Length - OtherParameters) is >= 0 and int position ? Draws[position] : null;
}
