using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Families;

/// <summary>The columns of a response in the rows in use, with the ways in which a family may read them.</summary>
internal sealed class Response(Variable[] columns, RowSelection rows, bool weightsAreCounts, string familyName)
{
    public Variable[] Parts { get; } = Array.ConvertAll(columns, rows.Take);

    public string Name => Quoted.Text(Parts[0].Name);

    /// <summary>
    /// The levels that a factor shows. A count of 0 is an observation of its level, as an empty cell of a table is.
    /// </summary>
    public string[] LevelsObserved()
    {
        Variable observed = weightsAreCounts ? columns[0] : Parts[0];
        if (weightsAreCounts && rows.Missing.Length > 0)
        {
            observed = observed.Take([.. Enumerable.Range(0, observed.Length).Except(rows.Missing)]);
        }

        return Levels.InUse((FactorVariable)observed);
    }

    public NumericVariable Numbers(int part) => Parts[part] switch
    {
        NumericVariable numbers => numbers,
        FactorVariable { IsLogical: true } logical => new(logical.Name, Indicator(logical.Codes, 1)),
        _ => throw GlmException.Of(
            $"The response {Quoted.Text(Parts[part].Name)} holds categories,",
            $"but the {familyName} family needs numbers here.",
            $"For categories, give that column alone to the binomial or multinomial family."),
    };

    /// <summary>A single column of numbers, which must lie in a range.</summary>
    public double[] Within(Interval range, bool allowsEnds)
    {
        (double lower, double upper) = range;
        FormattableString wanted = (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (_, false) => $"{(allowsEnds ? "of at least" : "above")} {lower}",
            (false, _) => $"{(allowsEnds ? "of at most" : "below")} {upper}",
            _ => (FormattableString)$"from {lower} to {upper}",
        };
        string remedy = allowsEnds
            ? "Correct the row or choose another family."
            : "For amounts with zeros, use the Tweedie family with a power of at most 2.";
        Predicate<double> isValid = allowsEnds ? y => y >= lower && y <= upper : y => y > lower && y < upper;
        return Require(0, isValid, Invariant($"the {familyName} family needs values {wanted}. {remedy}"));
    }

    /// <summary>A single column of numbers, whose valid values form an interval.</summary>
    public double[] Single(Predicate<double> isValid, string rule) => Parts.Length == 1
        ? Require(0, isValid, rule)
        : throw GlmException.Of($"A cbind() response does not suit the {familyName} family. Give one column.");

    /// <summary>A single column of whole numbers from 0 up.</summary>
    public double[] WholeCounts()
    {
        string rule =
            $"the {familyName} family needs whole numbers from 0 up. For a rate, give its count and an Exposure.";
        double[] counts = Single(count => count >= 0, rule);
        return Array.FindIndex(counts, count => !double.IsInteger(count)) is >= 0 and int row
            ? throw Broken(Numbers(0), row, rule)
            : counts;
    }

    /// <summary>The counts of the named categories, from their labels, their numbers or <c>cbind</c>.</summary>
    public double[][] CountsOf(string[] categories)
    {
        if (Parts.Length == 1)
        {
            FactorVariable labels = Parts[0] as FactorVariable ?? Levels.OfNumbers(Parts[0].Name, Numbers(0).Values);
            int[] codes = Levels.Recode(labels, categories, null);
            return [.. categories.Select((_, level) => Indicator(codes, level))];
        }

        const string Rule = "a count cannot be negative, nor above 0 in a category that the fit did not have.";
        Predicate<double> IsValid(string name) => categories.Contains(name) ? count => count >= 0 : count => count == 0;
        double[][] counts = [.. Parts.Select((part, h) => Require(h, IsValid(part.Name), Rule))];
        return [.. counts.Where((_, h) => categories.Contains(Parts[h].Name))];
    }

    /// <summary>
    /// Each outcome's counts: the columns of a <c>cbind</c>, a factor's levels in some order, or a share and the rest.
    /// </summary>
    public double[][] Counts(string[] categories, IEnumerable<int> order)
    {
        if (Parts.Length > 1)
        {
            return [.. Parts.Select((_, part) => Require(part, count => count >= 0, "a count cannot be negative."))];
        }

        if (categories.Length > 0 && Parts[0] is FactorVariable factor)
        {
            int[] codes = Levels.Recode(factor, categories, null);
            return [.. order.Select(level => Indicator(codes, level))];
        }

        const string Rule = "a binomial response lies from 0 to 1. For counts, write cbind(successes, failures).";
        double[] successes = Require(0, share => share is >= 0 and <= 1, Rule);
        double[] failures = GC.AllocateUninitializedArray<double>(successes.Length);
        TensorPrimitives.Subtract(1, successes, failures);
        return [successes, failures];
    }

    /// <summary>The weighted totals of some outcomes. Those of a <c>cbind</c> add up to the row's weight.</summary>
    public RowTotals Totals(double[][] outcomes, double[]? weights)
    {
        double[][] totals = weights is null ? outcomes : Array.ConvertAll(outcomes, values => Product(values, weights));
        if (Parts.Length == 1)
        {
            return new(totals, weights ?? [.. Enumerable.Repeat(1.0, rows.Count)]);
        }

        double[] sum = [.. totals[0]];
        Array.ForEach(totals[1..], part => TensorPrimitives.Add(sum, part, sum));
        return new(totals, sum);
    }

    private static double[] Product(double[] values, double[] weights)
    {
        double[] product = GC.AllocateUninitializedArray<double>(values.Length);
        TensorPrimitives.Multiply(values, weights, product);
        return product;
    }

    private static double[] Indicator(int[] codes, int level) =>
        Array.ConvertAll(codes, code => code == level ? 1.0 : 0.0);

    /// <summary>The valid values form an interval, so the extremes tell whether any row needs looking for.</summary>
    private double[] Require(int part, Predicate<double> isValid, string rule)
    {
        NumericVariable values = Numbers(part);
        if (isValid(values.Summary.Minimum) && isValid(values.Summary.Maximum))
        {
            return values.Values;
        }

        throw Broken(values, Array.FindIndex(values.Values, value => !isValid(value)), rule);
    }

    private GlmException Broken(NumericVariable values, int row, string rule) => GlmException.Of(
        $"The response {Quoted.Text(values.Name)} is {values.Values[row]} in {rows.Name(row)}, but {rule}");
}
