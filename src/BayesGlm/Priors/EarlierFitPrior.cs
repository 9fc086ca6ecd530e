using BayesGlm.Formulas;
using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>
/// A power prior (Ibrahim and Chen, 2000) from the normal approximation to an earlier fit, with a weak prior for each
/// level that the fit did not have.
/// </summary>
internal sealed class EarlierFitPrior : CoefficientPrior
{
    /// <summary>How many of the predictor's natural units a new level may lie from the first.</summary>
    private const double Width = 2.5;

    private readonly DesignEncoding encoding;
    private readonly string[] names;
    private readonly PenaltyRow[] carried;
    private readonly (int Coefficient, Entry[] Difference)[] newLevels;

    /// <param name="earlier">The earlier estimates.</param>
    /// <param name="shrinkage">The share that a smooth's penalty had in each one's precision.</param>
    /// <param name="weight">The factor on their information.</param>
    /// <param name="widened">How their columns lie among the new model's.</param>
    /// <param name="likelihood">The new model.</param>
    /// <param name="source">What a summary calls the earlier fit.</param>
    /// <param name="warnings">How it may mislead.</param>
    public EarlierFitPrior(
        Estimates earlier, double[] shrinkage, double weight, WidenedEncoding widened, Likelihood likelihood,
        string source, string[] warnings)
    {
        (Law, Warnings) = (source, warnings);
        (encoding, names) = (widened.Encoding, likelihood.Model.CoefficientNames());
        int columns = encoding.ColumnNames.Count;
        int Moved(int j) => (j / widened.Places.Length * columns) + widened.Places[j % widened.Places.Length];
        earlier = earlier with { Dependencies = Array.ConvertAll(earlier.Dependencies, encoding.Layout.ChangeBehind) };
        carried = Array.ConvertAll(Information.Root(earlier, shrinkage, weight), row => row with
        {
            Coefficients = [.. row.Coefficients.Select(e => e with { Index = Moved(e.Index) }).OrderBy(e => e.Index)],
        });

        // A column that is 0 in all the rows is an empty cell of an interaction, and stays without an estimate.
        newLevels =
        [
            .. from column in widened.NewColumns
               let size = SizeOf(likelihood.Data.Design.ColumnAt(column.Key)!)
               where size > 0
               from start in Enumerable.Range(0, earlier.Predictors).Select(predictor => predictor * columns)
               let own = new Entry(start + column.Key, size)
               select (own.Index, column.Value is int first ? new[] { new(start + first, -size), own } : [own]),
        ];
    }

    public override bool CoversIntercept => true;

    public override string Law { get; }

    internal override string[] Warnings { get; }

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        if (!context.Names.SequenceEqual(names) || !encoding.HasConstantsOf(context.Likelihood.Model.Encoding))
        {
            throw GlmException.Of(
                $"This prior, {Law}, suits only the coding that Glm.FromFit gave its model.",
                $"Call Glm.FromFit with these rows.");
        }

        HashSet<int> own = [.. covered];
        IEnumerable<int> known = carried.SelectMany(row => row.Coefficients, (_, entry) => entry.Index);
        if (known.Except(own.Concat(context.Penalised)).ToArray() is [int j, ..])
        {
            throw GlmException.Of(
                $"{Quoted.Text(names[j])} has the earlier fit as its prior, and cannot be given another.",
                $"Use For only for a new level, or lower FitUpdateOptions.Weight.");
        }

        var fresh = Array.FindAll(newLevels, level => own.Contains(level.Coefficient));
        if (fresh is [])
        {
            return new(Law, new JointNormalTerm(carried));
        }

        double Deviation(int j) => Width * context.Scales.UnitOf(j);
        IEnumerable<PenaltyRow> weak = fresh.Select(level => new PenaltyRow(
            [.. level.Difference.Select(e => e with { Value = e.Value / Deviation(e.Index) }).OrderBy(e => e.Index)],
            Target: 0));
        string listed = Quoted.List(Array.ConvertAll(fresh, level => names[level.Coefficient]));
        var deviations = fresh.Select(level => Invariant($"{Deviation(level.Coefficient):G4}")).Distinct();
        string law = $"normal about the first level, sd {string.Join(" and ", deviations)} in the predictor";
        return new($"{Law}; new levels {listed}: {law}", new JointNormalTerm([.. carried, .. weak]));
    }

    /// <summary>The root mean square of a column's values that are not 0, which is 1 for a level's indicator.</summary>
    private static double SizeOf(double[] column) =>
        Vectors.Norm(column) / Math.Sqrt(Math.Max(column.Count(value => value != 0), 1));
}
