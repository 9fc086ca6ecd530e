using BayesGlm.Estimators.Paths;

namespace BayesGlm;

/// <summary>
/// The fits of an elastic net as its λ falls, and how well each predicts rows that it has not seen. It holds none of
/// the data.
/// </summary>
public sealed class PenaltyPath
{
    private readonly int best, sparser;

    internal PenaltyPath(GlmFit[] fits, double[] lambdas, FoldDeviances[] folds, string[] warnings)
    {
        (Fits, Lambdas, Folds) = (Array.AsReadOnly(fits), Array.AsReadOnly(lambdas), folds.Length);
        (double Mean, double Error)[] curve =
            folds is [] ? [] : [.. lambdas.Select((_, step) => FoldDeviances.Pool(folds, step))];
        Deviances = [.. curve.Select(point => point.Mean)];
        DevianceStandardErrors = [.. curve.Select(point => point.Error)];

        double least = Deviances.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min();
        best = Array.FindIndex(curve, point => point.Mean == least);
        sparser = best < 0 ? best : Array.FindIndex(curve, point => point.Mean <= least + curve[best].Error);
        Warnings = [.. warnings, .. PathSummary.Warnings(this, best)];
    }

    /// <summary>The values of λ, from the largest down.</summary>
    public IReadOnlyList<double> Lambdas { get; }

    /// <summary>The fit to all the rows at each λ.</summary>
    public IReadOnlyList<GlmFit> Fits { get; }

    /// <summary>
    /// At each λ, the cross-validated deviance for each unit of weight, which for a normal response is the mean squared
    /// error. It is empty without cross-validation.
    /// </summary>
    public IReadOnlyList<double> Deviances { get; }

    /// <summary>The standard errors of <see cref="Deviances"/>, from their spread over the folds.</summary>
    public IReadOnlyList<double> DevianceStandardErrors { get; }

    /// <summary>The fit with the least cross-validated deviance.</summary>
    /// <exception cref="GlmException">There was no cross-validation.</exception>
    public GlmFit Best => Fits[RequireChoices().Best];

    /// <summary>The λ of <see cref="Best"/>.</summary>
    /// <exception cref="GlmException">There was no cross-validation.</exception>
    public double BestLambda => Lambdas[RequireChoices().Best];

    /// <summary>The most penalised fit whose deviance is within one standard error of the least.</summary>
    /// <exception cref="GlmException">There was no cross-validation.</exception>
    public GlmFit OneStandardError => Fits[RequireChoices().OneStandardError];

    /// <summary>The λ of <see cref="OneStandardError"/>.</summary>
    /// <exception cref="GlmException">There was no cross-validation.</exception>
    public double OneStandardErrorLambda => Lambdas[RequireChoices().OneStandardError];

    /// <summary>The seed that dealt the folds; null if there were none.</summary>
    public int? Seed { get; internal init; }

    /// <summary>Ways in which this result may mislead, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal int Folds { get; }

    /// <summary>The standard deviation of each column of X.</summary>
    internal double[] ColumnDeviations { get; init; } = [];

    /// <summary>The places of the best fit and of the one within a standard error; null if there are none.</summary>
    internal (int Best, int OneStandardError)? Choices => best < 0 ? null : (best, sparser);

    /// <summary>The summary: the model, and a table of some of the fits with the two chosen ones.</summary>
    public override string ToString() => PathSummary.Of(this);

    internal (int Best, int OneStandardError) RequireChoices() => Choices ?? throw new GlmException(Folds == 0
        ? "This path was not cross-validated, so no fit is chosen. Set Folds to 2 or more, or take one of Fits."
        : "No lambda has a finite cross-validated deviance, so no fit is chosen. See Warnings, or take one of Fits.");
}
