using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Priors;

namespace BayesGlm.Fitting;

/// <summary>A model's maximum or limit, with all that went into it. Other estimators start from here.</summary>
/// <param name="Likelihood">The model and its rows.</param>
/// <param name="Prior">The prior; null if there is none.</param>
/// <param name="Identification">Which coefficients are estimated.</param>
/// <param name="Solution">The point, in the working coefficients of its own log posterior.</param>
/// <param name="DataRank">The number of coefficients that the data alone identify.</param>
internal sealed record Mode(
    Likelihood Likelihood, ResolvedPrior? Prior, Identification Identification, Solution Solution, int DataRank)
{
    /// <summary>The dispersion that the data give without the prior, where the mode was found at that one.</summary>
    public double? OwnDispersion { get; init; }

    /// <summary>
    /// Null unless the residual degrees of freedom allow for a prior, as under smooths or a residual spread.
    /// </summary>
    public ResidualBalance? Balance { get; init; }

    /// <summary>The mode at the data's own dispersion, where this one was found at another.</summary>
    public Solution? AtOwnDispersion { get; init; }

    /// <summary>A lower mode, at another dispersion that accounts for itself.</summary>
    public Mode? AtOtherDispersion { get; init; }

    /// <summary>
    /// The log posterior in the solution's working columns, before any separated rows were taken to their limit.
    /// </summary>
    public LogPosterior Posterior => Solution.Separation is null
        ? Solution.Posterior
        : Solution.Posterior with { Rows = RowsBeforeLimit, Held = Identification.Held };

    /// <summary>The family, with its size.</summary>
    public Family Family => Solution.Posterior.Family;

    public double ResidualDegreesOfFreedom => Balance?.Freedom ?? FreedomOf(Likelihood, DataRank);

    /// <summary>The degrees of freedom of t and F tests; infinite if the dispersion is fixed.</summary>
    public double TestDegreesOfFreedom =>
        !Likelihood.Model.Dispersion.IsEstimated ? double.PositiveInfinity
        : Balance is null ? ResidualDegreesOfFreedom
        : Math.Max(Balance.Freedom, 1);

    public double Dispersion => OwnDispersion ?? Balance?.Dispersion ?? DispersionAt(Solution, Likelihood, DataRank);

    /// <summary>
    /// The dispersion that weighs the data against the prior: the one at which the mode was found, if it depends on
    /// that.
    /// </summary>
    public double WeighingDispersion => Prior is { IsDensity: true } ? Solution.Posterior.Dispersion : Dispersion;

    /// <summary>
    /// The data's rows whose means lie on the boundary; from a source, some of them. A prior's points do not count.
    /// </summary>
    public int[] BoundaryRows => Likelihood.Streamed is { } source
        ? [.. BoundaryRowsAtHand.Select(source.SourceIndex).Where(row => row <= int.MaxValue).Select(row => (int)row)]
        : BoundaryRowsAtHand;

    /// <summary>The same, as places in the sample.</summary>
    public int[] BoundaryRowsAtHand => IsOnMergedRows
        ? []
        : [.. Solution.BoundaryRows.Where(row => row < Sample.Data.Rows).Select(Sample.Rows.SourceIndex)];

    /// <summary>Whether it was found on a source's merged rows, as it is under a conjugate prior.</summary>
    public bool IsOnMergedRows => Likelihood.Streamed is not null && Solution.Posterior.Rows.IsWhole;

    /// <summary>The data's own rows, if the merged ones have been given other offsets than the model's.</summary>
    public IPosedRows? WithOtherOffsets { get; init; }

    /// <summary>The function as it was last posed, on the data's own rows where those were merged.</summary>
    public LogPosterior Unmerged
    {
        get
        {
            if (!IsOnMergedRows)
            {
                return Solution.Posterior;
            }

            WorkingDesign design = Solution.Posterior.Whole.Design;
            IRows rows = WithOtherOffsets?.Select(new InColumns(design.Basis)) ?? Likelihood.Posed(design);
            LogPosterior own = Solution.Posterior with { Rows = rows };
            return Solution.Separation?.Limit(own) ?? own;
        }
    }

    private Likelihood Sample => Likelihood.Sample;

    /// <summary>What it means that a constant part lies where the density gathers into spikes; else null.</summary>
    public string? Spikes => Family.Definition.Parts
        .Where((part, k) => part.Spikes?.Below is { } least
            && Solution.UserPoint()[Likelihood.Model.PlaceOf(k + 1).Columns.Start] < least)
        .FirstOrDefault()?.Spikes?.Meaning;

    private IRows RowsBeforeLimit => Solution.Posterior.Rows.Select(
        new BeforeLimit(), IsOnMergedRows ? Likelihood.Distinct(Execution.Default).Likelihood : Likelihood);

    /// <summary>The dispersion that a model's rule gives at a solution.</summary>
    public static double DispersionAt(Solution solution, Likelihood likelihood, int dataRank) =>
        likelihood.Model.Dispersion.From(solution.Pearson, solution.Deviance, FreedomOf(likelihood, dataRank));

    public static double FreedomOf(Likelihood likelihood, int dataRank) =>
        (likelihood.ObservationCount * likelihood.Model.Family.Predictors) - dataRank;

    /// <summary>The data's offsets, followed by 0 for each point of a prior.</summary>
    public static double[]? OffsetOf(Likelihood likelihood, WorkingDesign design)
    {
        double[]? offset = likelihood.Data.Offset;
        return offset?.Length < design.Rows ? [.. offset, .. new double[design.Rows - offset.Length]] : offset;
    }

    /// <summary>The mode with the deviance and Pearson's statistic of the data's own rows.</summary>
    public Mode WithOwnMisfit(Execution execution)
    {
        if (!IsOnMergedRows)
        {
            return this;
        }

        Evaluation at = new RowSum(Unmerged.Rows, Family.Density(), execution).At(Solution.Point, wantsMisfit: true);
        return this with { Solution = Solution with { Deviance = at.Deviance, Pearson = at.Pearson } };
    }

    /// <summary>Null unless <see cref="ModelSpecification.HasResponseDispersion"/>.</summary>
    public double? ResponseDispersion(Execution execution) => Likelihood.Model.HasResponseDispersion
        ? Likelihood.AtBestDispersion(Family, Solution.Deviance, execution).ResponseDispersion
        : null;

    /// <summary>The mode of a family with parts on rows in other columns, in which any limit is found anew.</summary>
    public Mode InColumns(IRows rows, Execution execution)
    {
        LogPosterior posed = Posterior with { Rows = rows };
        double[] start = posed.Basis.FromUser(Solution.UserPoint());
        Solution? near = Solver.From(posed, start, posed.SuitableStop(execution), execution);
        return this with { Solution = near ?? Solver.Solve(posed, execution) };
    }

    /// <summary>The estimated coefficients that no proper density of the prior covers.</summary>
    public string[] FlatCoefficients()
    {
        HashSet<int> covered = [.. Solution.Posterior.Prior.Confined
            .SelectMany(row => row.Coefficients)
            .Select(entry => entry.Index)];
        bool IsFlat(int j) => !covered.Contains(j) && !Identification.Aliased[j];
        return [.. Likelihood.Model.CoefficientNames().Where((_, j) => IsFlat(j))];
    }

    /// <summary>
    /// The log density of the coefficients and the dispersion together under a normal prior, by the extended
    /// quasi-likelihood.
    /// </summary>
    public double JointHeight()
    {
        double misfit = (ResidualDegreesOfFreedom * Math.Log(Dispersion)) + (Solution.Deviance / Dispersion);
        double ofSpread = Prior?.Spreads.ProperResidual?.OfLog(Math.Log(Dispersion) / 2).Value ?? 0;
        return ofSpread - (misfit / 2) - Solution.Posterior.PriorMisfit(Solution.Point);
    }

    /// <summary>Brings separated rows back from their limit.</summary>
    private sealed record BeforeLimit : DataChange
    {
        public override Batch Apply(Batch rows, Likelihood data) =>
            rows.WithOffset(OffsetOf(data, rows.Design)) with { Exclusions = null };
    }
}
