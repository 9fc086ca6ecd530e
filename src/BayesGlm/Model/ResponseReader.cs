using System.Numerics.Tensors;
using BayesGlm.Data;
using BayesGlm.Families;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Rows;
using BayesGlm.Text;

namespace BayesGlm.Model;

/// <summary>Checks a response against its family and turns it into totals and weights.</summary>
internal sealed class ResponseReader(Variable[] response, RowSelection rows, bool weightsAreCounts)
{
    /// <summary>More would pass the most coefficients that a model may have, or make each row's curvature vast.</summary>
    private const int MostCategories = 100;

    private readonly Variable[] parts = Array.ConvertAll(response, rows.Take);

    private string Name => Quoted.Text(parts[0].Name);

    /// <summary>The family with what only the response can settle, and the response's categories.</summary>
    public (Family Family, string[] Categories) Settle(Family family)
    {
        if (family.IsMultinomial)
        {
            string[] categories = parts switch
            {
                [FactorVariable factor] => Levels.InUse(weightsAreCounts ? CompleteRows((FactorVariable)response[0]) : factor),
                [_] => throw GlmException.Of($"The multinomial response {Name} holds numbers. Write factor({parts[0].Name}) if they are categories, or give cbind() of the counts."),
                _ => Array.ConvertAll(parts, part => part.Name),
            };
            return categories.Length is >= 2 and <= MostCategories && categories.Distinct().Count() == categories.Length
                ? (family.WithCategories(categories.Length), categories)
                : throw GlmException.Of($"The multinomial response {Name} needs from 2 to {MostCategories} different categories, but it has {Quoted.List(categories)}.");
        }

        if (family.IsBinomial && parts is [FactorVariable { IsLogical: false } outcome])
        {
            string[] levels = outcome.Levels.Length == 2 ? outcome.Levels : Levels.InUse(outcome);
            return levels.Length == 2
                ? (family, levels)
                : throw GlmException.Of($"The binomial response {Name} must have two levels, but it has {Quoted.List(levels)}. For more, use the multinomial family.");
        }

        return (family.Kind == FamilyKind.Quadratic ? family.OnBranchOf(Numbers(parts[0], family).Summary.Mean) : family, []);
    }

    public RowTotals Read(Family family, string[] categories, double[]? weights)
    {
        if (!family.IsBinomial && !family.IsMultinomial)
        {
            return parts.Length == 1
                ? new([Weigh(InRange(Numbers(parts[0], family), family), weights)], weights ?? Ones())
                : throw GlmException.Of($"A cbind() response suits the binomial and multinomial families, not the {family.Name} family.");
        }

        double[][] counts = Counts(family, categories);
        double[][] totals = Array.ConvertAll(counts, count => Weigh(count, weights));
        return new(totals, parts.Length == 1 ? weights ?? Ones() : SumOf(totals));
    }

    private static double[] Weigh(double[] values, double[]? weights)
    {
        if (weights is null)
        {
            return values;
        }

        double[] totals = GC.AllocateUninitializedArray<double>(values.Length);
        TensorPrimitives.Multiply(values, weights, totals);
        return totals;
    }

    private static double[] SumOf(double[][] totals)
    {
        double[] sum = [.. totals[0]];
        Array.ForEach(totals[1..], part => TensorPrimitives.Add(sum, part, sum));
        return sum;
    }

    private static NumericVariable Numbers(Variable part, Family family) => part switch
    {
        NumericVariable numbers => numbers,
        FactorVariable { IsLogical: true } logical => new(part.Name, Indicator(logical.Codes, 1)),
        _ => throw GlmException.Of($"The response {Quoted.Text(part.Name)} holds categories, but the {family.Name} family needs numbers here. For categories, give that column alone to the binomial or multinomial family."),
    };

    private static double[] Indicator(int[] codes, int level) => Array.ConvertAll(codes, code => code == level ? 1.0 : 0.0);

    /// <summary>A count of 0 is an observation of its category, as an empty cell of a table is.</summary>
    private FactorVariable CompleteRows(FactorVariable factor) =>
        rows.Missing.Length == 0 ? factor : factor.Take([.. Enumerable.Range(0, factor.Length).Except(rows.Missing)]);

    private double[][] Counts(Family family, string[] categories)
    {
        if (parts.Length > 1)
        {
            return family.IsMultinomial || parts.Length == 2
                ? Array.ConvertAll(parts, part => Require(Numbers(part, family), count => count >= 0, "a count cannot be negative."))
                : throw GlmException.Of($"A binomial response is cbind(successes, failures), but this one has {parts.Length} columns. For more, use the multinomial family.");
        }

        if (categories.Length > 0 && parts[0] is FactorVariable factor)
        {
            int[] codes = Levels.Recode(factor, categories, null);
            return family.IsMultinomial
                ? [.. categories.Select((_, level) => Indicator(codes, level))]
                : [Indicator(codes, 1), Indicator(codes, 0)];
        }

        double[] successes = Require(Numbers(parts[0], family), share => share is >= 0 and <= 1,
            "a binomial response lies from 0 to 1. For counts, write cbind(successes, failures).");
        double[] failures = GC.AllocateUninitializedArray<double>(successes.Length);
        TensorPrimitives.Subtract(1, successes, failures);
        return [successes, failures];
    }

    private double[] InRange(NumericVariable values, Family family)
    {
        VarianceFunction variance = (family.EstimatesSize ? Family.Poisson() : family).VarianceFunction;
        (double lower, double upper) = variance.MeanRange;

        // No gamma distribution gives a 0, but the estimating equations of the variance μ² take one.
        bool allowsEnds = variance.AllowsEnds || (variance.Shape == VarianceShape.Gamma && family.Kind != FamilyKind.Gamma);
        FormattableString range = (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (_, false) => $"{(allowsEnds ? "of at least" : "above")} {lower}",
            (false, _) => $"{(allowsEnds ? "of at most" : "below")} {upper}",
            _ => (FormattableString)$"from {lower} to {upper}",
        };
        string remedy = !allowsEnds ? "For amounts with zeros, use the Tweedie family with a power of at most 2." : "Correct the row or choose another family.";
        return Require(
            values,
            y => allowsEnds ? y >= lower && y <= upper : y > lower && y < upper,
            FormattableString.Invariant($"the {family.Name} family needs values {range}. {remedy}"));
    }

    /// <summary>The valid values form an interval, so the extremes tell whether any row needs looking for.</summary>
    private double[] Require(NumericVariable values, Predicate<double> isValid, string rule)
    {
        if (isValid(values.Summary.Minimum) && isValid(values.Summary.Maximum))
        {
            return values.Values;
        }

        int row = Array.FindIndex(values.Values, value => !isValid(value));
        throw GlmException.Of($"The response {Quoted.Text(values.Name)} is {values.Values[row]} in {rows.Name(row)}, but {rule}");
    }

    private double[] Ones()
    {
        double[] ones = GC.AllocateUninitializedArray<double>(rows.Count);
        ones.AsSpan().Fill(1);
        return ones;
    }
}
