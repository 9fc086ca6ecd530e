using BayesGlm.Predicting;

namespace BayesGlm.Inference.Checks;

/// <summary>
/// The diagonal of the hat matrix of a fit's own rows, for one observation of each. With Q = x′I⁻¹x and the row's
/// information W = AA′, it is A′QA: a number, or for a multinomial a square over the categories. I includes the
/// curvature of a prior.
/// </summary>
internal sealed class HatMatrix
{
    /// <summary>A leverage this near 1 is 1: the row alone decides its mean.</summary>
    private const double Whole = 1e-10;

    private readonly double power;
    private readonly double[][] diagonals;

    /// <summary>The square of each row's <see cref="Scores"/> in the metric of I⁻¹.</summary>
    private readonly double[] squares;

    /// <summary>Each row's <see cref="PartHat.Remaining"/>; null unless the family has parts.</summary>
    private readonly double[]? remaining;

    /// <summary>
    /// The message of a refusal begins with the name of the work. The power is that of the <see cref="Scores"/>.
    /// </summary>
    public HatMatrix(GlmFit fit, Dataset data, string work, double power = 0)
        : this(ObservedRows.Fitted(RequireSuitable(fit, work), data, work), work, power)
    {
    }

    /// <summary>That of any of the fit's own rows, such as a batch of them.</summary>
    public HatMatrix(ObservedRows rows, string work, double power)
    {
        (GlmFit fit, Estimates estimates) = (rows.Fit, rows.Fit.State.Estimates);
        (Rows, this.power) = (rows, power);
        InverseInformation = InverseInformationOf(fit.State, work);
        Posed = Rows.Likelihood.RowsIn(estimates.Basis);
        diagonals = Array.ConvertAll(Rows.Parts, _ => new double[Rows.Count]);
        Scores = [.. Posed.Predictors.Select(_ => new double[Rows.Count])];
        squares = new double[Rows.Count];

        Execution execution = Execution.Default;
        if (fit.Family.HasParts)
        {
            remaining = new double[Rows.Count];
            RowDensity density = fit.Family.Density();
            InliningScheduler.ServeMathNet();
            new PredictorPass(Posed, (block, terms, _) => AddParts(density, (int)block.FirstRow, terms), execution)
            {
                ScratchRows = density.ScratchRows,
            }.At(estimates.Point, length: 0);
            return;
        }

        var hats = new CategoryHat?[execution.Threads];
        RowCovariance visit = HasSeveralMeans
            ? (worker, row, covariance) => AddCategories(hats[worker] ??= new(Rows), row, covariance)
            : (_, row, variance) => AddSingle(row, variance[0]);
        PredictorCovariance.ForEachRow(Posed.Design, InverseInformation, fit.Family.Predictors, execution, visit);
    }

    public ObservedRows Rows { get; }

    /// <summary>The same rows in the fit's working columns.</summary>
    public Batch Posed { get; }

    /// <summary>I⁻¹, at unit dispersion.</summary>
    public double[] InverseInformation { get; }

    /// <summary>
    /// For each predictor, the score of one observation of each row, times (1 − leverage) to minus the power. With
    /// power 1 it is the score that it would have, had it been left out.
    /// </summary>
    public double[][] Scores { get; }

    private bool HasSeveralMeans => Rows.Parts.Length > 1;

    /// <summary>The fit, if it is of a kind that has a hat matrix.</summary>
    public static GlmFit RequireSuitable(GlmFit fit, string work)
    {
        fit.State.Model.RequireNoGroups(work, "Use quantile or Pearson residuals, or Bootstrap for robust errors.");
        fit.State.Model.RequireIndependence(work, "Use quantile or Pearson residuals.");
        fit.State.RequireCovariance(work);
        return fit;
    }

    /// <inheritdoc cref="InverseInformation"/>
    public static double[] InverseInformationOf(FitState fit, string work) => fit.Dispersion > 0
        ? AtUnitDispersion(fit.Estimates.ModelCovariance ?? fit.Estimates.Covariance, fit.Dispersion)
        : throw GlmException.Of($"{work} needs residuals, but the model fits the data exactly.");

    /// <summary>The share, or NaN if it is only what rounding leaves of 0.</summary>
    public static double Positive(double share) => share > Whole ? share : double.NaN;

    /// <summary>A row's leverage. A multinomial's is a trace, which can reach the number of its predictors.</summary>
    public double Leverage(int row)
    {
        double trace = 0;
        foreach (double[] diagonal in diagonals)
        {
            trace += diagonal[row];
        }

        return trace;
    }

    /// <summary>
    /// The share of its variance that a Pearson residual keeps; NaN if none. The fixed total costs a category its own.
    /// </summary>
    public double Remaining(int row, int part)
    {
        // A category that separation has made certain has a residual of 0, as a binomial row at its limit has.
        double share = HasSeveralMeans ? Rows.Parts[part].Means[row] : 0;
        return remaining?[row] ?? (share == 1 ? 1 : Positive(1 - diagonals[part][row] - share));
    }

    /// <summary>
    /// At power 1: the one-step change without one observation, squared in the coefficients' metric, over the rank.
    /// </summary>
    public double CooksDistance(int row) => squares[row] / (Rows.Fit.State.Dispersion * Math.Max(Rows.Fit.Rank, 1));

    private static double[] AtUnitDispersion(double[] covariance, double dispersion) =>
        dispersion == 1 ? covariance : Array.ConvertAll(covariance, value => value / dispersion);

    private void AddSingle(int row, double form)
    {
        (RowMisfits part, double copies) = (Rows.Parts[0], Rows.Copies(row));
        diagonals[0][row] = Math.Clamp(part.Information[row] / copies * form, 0, 1);
        double inflation = power == 0 ? 1 : Math.Pow(Remaining(row, 0), -power);
        double score = part.Scores[row] / copies * inflation;
        Scores[0][row] = score;
        squares[row] = score * score * Math.Max(form, 0);
    }

    private void AddParts(RowDensity density, int first, RowBlock terms)
    {
        density.Evaluate(terms, Derivatives.Observed);
        var hat = new PartHat(Posed, InverseInformation);
        foreach (int row in Enumerable.Range(first, terms.Count))
        {
            hat.MoveTo(row, terms, row - first, Rows.Copies(row));
            (diagonals[0][row], remaining![row]) = (hat.Leverage, hat.Remaining);
            (var scores, squares[row]) = hat.Scores(isLeftOut: power > 0);
            for (int k = 0; k < Scores.Length; k++)
            {
                Scores[k][row] = scores[k];
            }
        }
    }

    private void AddCategories(CategoryHat hat, int row, ReadOnlySpan<double> covariance)
    {
        hat.MoveTo(row, covariance);
        Span<double> scores = stackalloc double[Scores.Length];
        squares[row] = hat.Scores(power, scores);
        for (int h = 0; h < diagonals.Length; h++)
        {
            diagonals[h][row] = hat.Diagonal(h);
        }

        for (int k = 0; k < scores.Length; k++)
        {
            Scores[k][row] = scores[k];
        }
    }
}
