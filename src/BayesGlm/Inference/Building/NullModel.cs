using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;

namespace BayesGlm.Inference.Building;

/// <summary>The model without its terms, against which a fit's deviance is set.</summary>
internal static class NullModel
{
    /// <summary>
    /// The deviance with the offset and the intercept, if there is one, and no prior. NaN if no such model is valid.
    /// </summary>
    public static double Deviance(Likelihood likelihood, Family family, Execution execution)
    {
        if (family.HasParts)
        {
            return DevianceOfParts(likelihood, execution);
        }

        (DesignMatrix x, _, double[]? offset) = likelihood.Sample.Data;
        bool hasIntercept = likelihood.Model.Encoding.HasIntercept;
        WorkingDesign level = hasIntercept ? WorkingDesign.Ones(x.Rows) : WorkingDesign.Empty(x.Rows);
        level = level.Among([0], level.Basis with { UserColumns = x.Columns });

        // A common mean does not depend on the link, and the identity reaches one that is negative.
        bool hasAnySign = family.VarianceFunction.Scale == MeanScale.Plain;
        Family simplest = hasIntercept && offset is null && hasAnySign ? family.WithLink(Link.Identity) : family;
        var model = new LogPosterior(likelihood.Posed(level), simplest);
        try
        {
            return (hasIntercept ? AtMeanResponse(model, execution) : null) ?? Solver.Solve(model, execution).Deviance;
        }
        catch (ConvergenceException)
        {
            return double.NaN;
        }
    }

    /// <summary>The deviance where the total response gives the intercept with no climb; otherwise null.</summary>
    private static double? AtMeanResponse(LogPosterior model, Execution execution)
    {
        Family family = model.Family;
        bool scalesMeans = family is { IsCanonical: true, Link.IsMultiplicative: true };
        if (family.Definition.HasCategories || !(model.Rows.Shape.Offset is null || scalesMeans))
        {
            return null;
        }

        var responses = new ResponseSummary(model, execution);
        if (responses.CommonMean() != responses.Totals[0] / responses.Weight)
        {
            return null;
        }

        double level = family.Outcomes.LevelPredictors(responses.Totals, responses.CommonMean)[0];
        var sum = new DevianceSum(level - responses.TypicalOffset(), model.Density, execution);
        return sum.Over(model.Rows) is var deviance && double.IsFinite(deviance) ? deviance : null;
    }

    /// <summary>Every predictor keeps its own offset and intercept, and one hill is climbed.</summary>
    private static double DevianceOfParts(Likelihood likelihood, Execution execution)
    {
        DesignMatrix x = likelihood.Sample.Data.Design;
        bool[] slopes = [.. Enumerable.Range(0, x.Columns).Select(j => !likelihood.Model.Encoding.IsIntercept(j))];
        IRows rows = likelihood.Posed(WorkingDesign.AsStated(x).Without(slopes));
        var level = new LogPosterior(rows, likelihood.Model.Family);
        try
        {
            Solution? end =
                Solver.From(level, Solver.Start(level, execution), level.SuitableStop(execution), execution);
            return end is { IsMaximum: true } ? end.Deviance : double.NaN;
        }
        catch (ConvergenceException)
        {
            return double.NaN;
        }
    }

    private sealed class DevianceSum : PortablePass
    {
        private readonly double intercept;
        private readonly RowDensity density;

        public DevianceSum(double intercept, RowDensity density, Execution execution)
            : base(execution) =>
            (this.intercept, this.density, ReadsDesign, ScratchRows) = (intercept, density, false, density.ScratchRows);

        public double Over(IRows rows) => Run(rows, length: 1)[0];

        [MethodImpl(Lanes.Hot)]
        public override void AddBlock(Block block, Span<double> sums)
        {
            RowBlock terms = block.Begin();
            terms.Responses = block.Batch.Observed;
            block.WriteOffsets(0, terms.Predictor(0));
            TensorPrimitives.Add(terms.Predictor(0), intercept, terms.Predictor(0));
            density.Misfit(terms);
            sums[0] += Vectors.Sum(terms.Deviance[..block.Count]);
        }
    }
}
