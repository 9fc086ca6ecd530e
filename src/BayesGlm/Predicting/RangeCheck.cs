using BayesGlm.Formulas;
using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Predicting;

/// <summary>Finds the values of a row that lie outside one encoding's fitted ones. It is immutable.</summary>
internal sealed class RangeCheck
{
    private readonly InputColumn[] inputs;
    private readonly Interval[] ranges;

    /// <summary>The lumps, and the factors that are computed, each with the columns that it reads.</summary>
    private readonly (Computation Level, Func<double, bool> IsOutside, int[] Slots, ExtrapolationKind Kind)[] factors;

    public RangeCheck(ModelSpecification model, DesignEncoding encoding)
    {
        inputs = [.. encoding.PredictorInputs];
        ranges = Array.ConvertAll(inputs, input => input.IsNumeric ? model.RangeOf(input.Name) : default);
        (Scope scope, TermVariable[] variables) = (encoding.Compiled.Scope, encoding.Compiled.Predictors);
        IEnumerable<Operand> lumps = variables.SelectMany(variable => variable.Parts[0].Source.Nodes)
            .Where(node => node is CallExpression { Function: "lump" })
            .Select(scope.Compile)
            .Where(lump => lump.Levels is [.., Lump.Other]);
        factors =
        [
            .. from lump in lumps
               select (lump.Compute, IsLast(lump.Levels!), scope.SlotsOf(lump), ExtrapolationKind.LumpedLevel),
            .. from each in variables.Zip(encoding.Layout.PredictorLevels)
               let part = each.First.Parts[0]
               where each.Second is not null && (part.ComputesLevels || part.Kind == ValueKind.Number)
               select (part.Compute, IsUnseen(part, each.Second), scope.SlotsOf(part), ExtrapolationKind.NewLevel),
        ];
    }

    /// <summary>The number of values in a row.</summary>
    public int Count => inputs.Length;

    /// <summary>The findings for every row, in order of the rows.</summary>
    public static Extrapolation[] Of(ModelSpecification model, Dataset rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RangeCheck[] checks = [.. FittedRanges.EncodingsOf(model).Select(encoding => new RangeCheck(model, encoding))];
        double[][][] columns = [.. checks.Select(check => Array.ConvertAll(check.inputs, each => Read(each, rows)))];
        bool[][] isNew = Array.ConvertAll(model.Groups, group => NewGroups(group.Levels, rows));
        double[] values = new double[checks.Max(check => check.Count)];
        List<Extrapolation> all = [];
        for (int row = 0; row < rows.RowCount; row++)
        {
            List<Extrapolation>? found = null;
            for (int k = 0; k < checks.Length; k++)
            {
                for (int slot = 0; slot < checks[k].Count; slot++)
                {
                    values[slot] = columns[k][slot][row];
                }

                checks[k].Find(values, row, ref found);
            }

            for (int f = 0; f < isNew.Length; f++)
            {
                if (isNew[f][row])
                {
                    Add(new(row, model.Groups[f].Name, ExtrapolationKind.NewLevel), ref found);
                }
            }

            all.AddRange(found ?? Enumerable.Empty<Extrapolation>());
        }

        return [.. all];
    }

    /// <summary>Keeps only the first finding for a column.</summary>
    public static void Add(Extrapolation finding, ref List<Extrapolation>? found)
    {
        if (!(found ??= []).Exists(other => other.Column == finding.Column))
        {
            found.Add(finding);
        }
    }

    /// <summary>Adds the findings for a row of the predictors' inputs. A missing value lies nowhere.</summary>
    public void Find(ReadOnlySpan<double> row, int index, ref List<Extrapolation>? found)
    {
        Span<ExtrapolationKind?> kinds = stackalloc ExtrapolationKind?[inputs.Length];
        for (int slot = 0; slot < inputs.Length; slot++)
        {
            kinds[slot] = !inputs[slot].IsNumeric ? (row[slot] == Levels.Unseen ? ExtrapolationKind.NewLevel : null)
                : row[slot] < ranges[slot].Lower ? ExtrapolationKind.BelowRange
                : row[slot] > ranges[slot].Upper ? ExtrapolationKind.AboveRange
                : null;
        }

        foreach ((Computation compute, Func<double, bool> isOutside, int[] slots, ExtrapolationKind kind) in factors)
        {
            // A new level of one column explains the new combination that it is part of.
            if (!AnyIsNewOrMissing(row, slots) && compute(row) is not double.NaN and double level && isOutside(level))
            {
                foreach (int slot in slots)
                {
                    kinds[slot] = kind;
                }
            }
        }

        for (int slot = 0; slot < inputs.Length; slot++)
        {
            if (kinds[slot] is { } kind)
            {
                Add(new(index, inputs[slot].Name, kind), ref found);
            }
        }
    }

    private static Func<double, bool> IsLast(string[] levels) => code => code == levels.Length - 1;

    private static Func<double, bool> IsUnseen(Operand factor, string[] fitted)
    {
        if (factor.Kind == ValueKind.Number)
        {
            var numbers = new NumberLevels(fitted);
            return value => numbers.CodeOf(value) == Levels.Unseen;
        }

        int[] places = Levels.Places(factor.Levels!, fitted);
        return code => code >= places.Length || places[(int)code] < 0;
    }

    /// <summary>A column as a scorer would read it: its numbers, or the index of each row's fitted level.</summary>
    private static double[] Read(InputColumn input, Dataset rows)
    {
        Variable column = input.ReadFrom(rows);
        if (column is not FactorVariable factor)
        {
            return ((NumericVariable)column).Values;
        }

        int[] places = Levels.Places(factor.Levels, input.Levels!);
        return Array.ConvertAll(factor.Codes, code =>
            code < 0 ? double.NaN : places[code] < 0 ? Levels.Unseen : places[code]);
    }

    private static bool[] NewGroups(GroupLevels levels, Dataset rows)
    {
        FactorVariable[] keys = levels.Read(rows);
        bool[]? lacksLabel = Evaluator.FindIncomplete(keys);
        return [.. levels.LevelsOf(keys).Select((level, row) => level == GroupLevels.New && lacksLabel?[row] != true)];
    }

    private bool AnyIsNewOrMissing(ReadOnlySpan<double> row, int[] slots)
    {
        foreach (int slot in slots)
        {
            if (double.IsNaN(row[slot]) || (!inputs[slot].IsNumeric && row[slot] == Levels.Unseen))
            {
                return true;
            }
        }

        return false;
    }
}
