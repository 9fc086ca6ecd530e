using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Formulas;
using BayesGlm.Inference.Hypotheses;

namespace BayesGlm.Inference.Comparison;

/// <summary>A smaller model, stated as independent linear equations in a larger one's working coefficients.</summary>
/// <param name="Functions">
/// The left sides, over the coefficients of one design. They hold for each predictor of a multinomial.
/// </param>
/// <param name="Origin">A point that satisfies them; null if 0 does.</param>
internal sealed record Restriction(double[][] Functions, double[]? Origin = null)
{
    /// <summary>The model itself.</summary>
    public static Restriction None { get; } = new([]);

    /// <summary>The model without some terms, and the residual degrees of freedom that it gains.</summary>
    public static (Restriction Restriction, int Freed) WithoutTerms(
        Mode mode, IEnumerable<EncodedTerm> terms, Execution execution)
    {
        int[] columns = [.. terms.SelectMany(term => Enumerable.Range(term.FirstColumn, term.ColumnCount))];
        Restriction restriction = Without(mode, columns, execution);
        bool isIdentified = mode.DataRank == mode.Posterior.Size;
        return (restriction, isIdentified ? restriction.Count(mode) : RankLostByData(mode, columns, execution));
    }

    /// <summary>
    /// The model without some of the user's columns. An aliased column that stays may take the place of one that goes.
    /// </summary>
    public static Restriction Without(Mode mode, int[] columns, Execution execution)
    {
        if (mode.Identification.Held is not null)
        {
            throw GlmException.Of(
                $"The model has a column that is aliased in some categories only, so its terms cannot be tested.",
                $"Remove it, or give it a prior in every category.");
        }

        Basis basis = mode.Posterior.Basis;
        double[][] estimable = Estimable(columns, mode.Identification.Dependencies, basis.UserColumns, execution);
        return new(Array.ConvertAll(estimable, function => basis.ToWorking(function)));
    }

    /// <summary>
    /// The independent functions of some of the user's coefficients that no dependency among the columns can change.
    /// </summary>
    public static double[][] Estimable(int[] columns, IEnumerable<Entry[]> dependencies, int size, Execution execution)
    {
        IEnumerable<double[]> parts = dependencies
            .Select(dependency => Entry.ToDense(dependency, size))
            .Select(dependency => Array.ConvertAll(columns, column => dependency[column]));
        return Array.ConvertAll(
            GaussJordan.NullSpace(parts, columns.Length, execution),
            normal => Entry.ToDense([.. columns.Zip(normal, (column, value) => new Entry(column, value))], size));
    }

    /// <summary>A log posterior whose predictors take offsets, its coefficients measured from a new origin.</summary>
    public static LogPosterior Shifted(LogPosterior posterior, double[] origin) => posterior with
    {
        Rows = posterior.Rows.Select(new MeasuredFrom(origin)),
        Prior = posterior.Prior.Select(term => term.MeasuredFrom(posterior.Parameters.ToUser(origin))),
    };

    /// <summary>The number of coefficients that the smaller model lacks.</summary>
    public int Count(Mode mode) => Functions.Length * mode.Family.Predictors;

    /// <summary>
    /// The best point of the larger model's objective that satisfies the equations. Its prior, dispersion and size stay
    /// as they are, so that the two maxima differ by the equations alone.
    /// </summary>
    public Mode Solve(Mode mode, int maxIterations, Execution execution, string name)
    {
        LogPosterior posterior = Origin is null ? mode.Posterior : Shifted(mode.Posterior, Origin);
        var frame = new HeldFrame(posterior, Functions, execution);
        var pivots = posterior.Parameters.Blocks
            .Where(block => !block.IsStacked)
            .SelectMany(block => frame.Pivots.Select(pivot => block.Start + pivot));
        bool[] held = posterior.Parameters.Hold(pivots);
        Solution solution;
        try
        {
            solution = Solver.Solve(frame.Posterior with { Held = held }, execution, maxIterations);
        }
        catch (ConvergenceException fault)
        {
            throw new ConvergenceException($"The fit of {name} failed. {fault.Message}");
        }

        if (solution.Status == FitStatus.Unconverged)
        {
            throw new ConvergenceException(
                $"The fit of {name} did not converge, so there is no test.",
                $"Use another link or Prior.Normal, or raise MaxIterations.");
        }

        IRows? shifted = Origin is not null && mode.IsOnMergedRows
            ? mode.Likelihood.Posed(posterior.Whole.Design).Select(new MeasuredFrom(Origin))
            : null;
        return (mode with { Solution = solution, WithOtherOffsets = (IPosedRows?)shifted }).WithOwnMisfit(execution);
    }

    /// <summary>Wald's test of the equations.</summary>
    public HypothesisTest WaldTest(Estimates estimates, Execution execution)
    {
        int columns = estimates.Basis.Columns;
        double[][] functions = [.. Enumerable.Range(0, estimates.Predictors).SelectMany(_ => Functions, OfPredictor)];
        double[] values = Array.ConvertAll(functions, function => Origin is null ? 0 : Vectors.Dot(function, Origin));
        return Wald.Test(estimates, functions, values, execution);

        double[] OfPredictor(int k, double[] function) =>
            [.. new double[k * columns], .. function, .. new double[(estimates.Predictors - 1 - k) * columns]];
    }

    /// <summary>
    /// Coefficients that only the prior identifies take no degrees of freedom from the data, and give none back.
    /// </summary>
    private static int RankLostByData(Mode mode, int[] columns, Execution execution)
    {
        DesignLayout layout = mode.Likelihood.Model.Encoding.Layout;
        (WorkingDesign design, bool[] dependent) = layout.Reduce(mode.Likelihood.Sample.Data.Design, execution);
        IEnumerable<Entry[]> dependencies = design.Basis.Vectors.Where((_, j) => dependent[j]);
        return Estimable(columns, dependencies, design.Columns, execution).Length * mode.Family.Predictors;
    }

    /// <summary>Adds to each predictor's offset what it is at a point.</summary>
    private sealed record MeasuredFrom(double[] Origin) : RowChange
    {
        public override Batch Apply(Batch rows) =>
            rows with { Predictors = [.. rows.Predictors.Zip(Parameters.Of(rows).Blocks, Moved)] };

        private LinearPredictor Moved(LinearPredictor predictor, ParameterBlock block)
        {
            double[] offset = predictor.Design.Times(Origin.AsSpan(block.Range), new(Threads: 1, default));
            Vectors.AddScaled(offset.AsSpan(0, predictor.Offset?.Length ?? 0), 1, predictor.Offset);
            return predictor with { Offset = offset };
        }
    }
}
