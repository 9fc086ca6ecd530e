using BayesGlm.Data;
using BayesGlm.Design;
using BayesGlm.Numerics;

namespace BayesGlm.Formulas;

/// <summary>How the design and the offsets of some rows change with one numeric column.</summary>
internal sealed class ColumnSlopes
{
    private readonly DesignEncoding encoding;
    private readonly CompiledTerms terms;
    private readonly bool[]? incomplete;
    private readonly string column;

    public ColumnSlopes(DesignEncoding encoding, Dataset rows, string column, bool[]? ignored)
    {
        (this.encoding, this.column, terms) = (encoding, column, encoding.Compile(rows, includeOffsets: true));
        incomplete = Evaluator.Either(Evaluator.FindIncomplete(terms.Scope.Columns), ignored);
    }

    /// <summary>
    /// The slope of X, as a sum by the product rule. Each part is the design with one variable replaced by its slope, and
    /// counts only in the columns that hold that variable.
    /// </summary>
    public IEnumerable<(DesignMatrix Design, bool[] Counts)> OfDesign()
    {
        Variable[][] values = Array.ConvertAll(terms.Predictors, new Evaluator(terms.Scope, incomplete).Evaluate);
        foreach ((int p, Predictor predictor) in terms.Predictors.Index().Where(predictor => predictor.Item.Parts.Any(Reads)))
        {
            if (predictor.IsFactor)
            {
                throw GlmException.Of($"{Quoted.Text(predictor.Name)} makes categories of {Quoted.Text(column)}, so the mean moves in jumps and has no slope. Compare average predictions at two values instead.");
            }

            bool[] counts = new bool[encoding.ColumnNames.Count];
            foreach (EncodedTerm term in encoding.Layout.Terms.Where(term => term.Variables.Contains(predictor.Name)))
            {
                Array.Fill(counts, true, term.FirstColumn, term.ColumnCount);
            }

            Variable[] slopes = Array.ConvertAll(predictor.Parts, Variable (part) => new NumericVariable(predictor.Name, Of(part)));
            yield return (encoding.Layout.Assemble([.. values[..p], slopes, .. values[(p + 1)..]], terms.Scope.RowCount, incomplete), counts);
        }
    }

    /// <summary>The slope of the sum of the offsets.</summary>
    public double[] OfOffsets()
    {
        double[] sum = new double[terms.Scope.RowCount];
        Array.ForEach(Array.FindAll(terms.Offsets, Reads), offset => Vectors.AddScaled(sum, 1, Of(offset)));
        return sum;
    }

    private bool Reads(Operand operand) => operand.Source.Names.Contains(column);

    private double[] Of(Operand operand)
    {
        IReadOnlyList<Variable> columns = terms.Scope.Columns;
        int slot = terms.Scope.SlotOf(column);
        double[] slopes = new double[terms.Scope.RowCount], row = new double[columns.Count];
        int[] read = [.. terms.Scope.ColumnsOf(operand).Select(input => terms.Scope.SlotOf(input.Name))];
        double typical = ((NumericVariable)columns[slot]).Values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Average();
        for (int i = 0; i < slopes.Length; i++)
        {
            if (operand.Slot is not null || incomplete?[i] == true)
            {
                slopes[i] = 1;
                continue;
            }

            foreach (int j in read)
            {
                row[j] = columns[j].Number(i);
            }

            double x = row[slot];
            slopes[i] = Derivative.At(Moved, x, 1e-3 * (typical > 0 ? Math.Max(typical, 1e-3 * Math.Abs(x)) : 1));
            if (double.IsNaN(slopes[i]))
            {
                throw GlmException.Of($"{Quoted.Text(operand.Source.Text)} has no slope in {Dataset.RowName(i)}, where {Quoted.Text(column)} is {x}. Compare average predictions at two values instead.");
            }
        }

        return slopes;

        double Moved(double value)
        {
            row[slot] = value;
            return operand.Compute(row);
        }
    }
}
