using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

/// <summary>The exact derivatives of some rows' design and offsets with respect to one numeric column.</summary>
internal sealed class ColumnSlopes
{
    /// <summary>Two limits closer than this share of the numbers involved differ only by rounding.</summary>
    private const double Continuous = 1e-12;

    private readonly DesignEncoding encoding;
    private readonly CompiledTerms terms;
    private readonly bool[]? incomplete;
    private readonly string column;

    public ColumnSlopes(DesignEncoding encoding, Dataset rows, string column, bool[]? ignored)
    {
        this.encoding = encoding;
        this.column = column;
        terms = encoding.Compile(rows, includeOffsets: true);
        incomplete = Evaluator.Either(terms.FindIncomplete(), ignored);
        var moving = (NumericVariable)terms.Scope.Columns[terms.Scope.SlotOf(column)];
        double[] values = [.. moving.Values.Where((x, row) => incomplete?[row] != true && !double.IsNaN(x))];
        if (values is [])
        {
            throw GlmException.Of(
                $"{Quoted.Text(column)} is missing in every row, so there is no slope in it. Give rows that have it.");
        }

        double range = values.Max() - values.Min();
        Unit = 1 / Standardiser.ScaleFor(range > 0 ? range : Math.Abs(values[0]));
    }

    /// <summary>
    /// The slopes are per this much of the column, a power of two near its range, which gives them the size of X.
    /// </summary>
    public double Unit { get; init; }

    /// <summary>
    /// The slope of X. By the product rule it is a sum, so a column with several moving variables occurs once for each.
    /// </summary>
    public DesignMatrix OfDesign()
    {
        Variable[][] values = Array.ConvertAll(terms.Predictors, new Evaluator(terms.Scope, incomplete).Values);
        List<DesignMatrix> parts = [];
        var moving = terms.Predictors.Index().Where(predictor => predictor.Item.Parts.Any(Reads));
        foreach ((int p, TermVariable predictor) in moving)
        {
            if (predictor.IsFactor)
            {
                throw MovesInJumps(predictor.Name, "categories");
            }

            bool[] lacksIt = [.. Enumerable.Repeat(true, encoding.ColumnNames.Count)];
            foreach (EncodedTerm term in encoding.Layout.Terms.Where(term => term.Variables.Contains(predictor.Name)))
            {
                Array.Fill(lacksIt, false, term.FirstColumn, term.ColumnCount);
            }

            Variable[] slopes = [.. predictor.Parts.Select(part => new NumericVariable(predictor.Name, Of(part)))];
            Variable[][] withSlopes = [.. values[..p], slopes, .. values[(p + 1)..]];
            parts.Add(encoding.Layout.Assemble(withSlopes, terms.Scope.RowCount, incomplete).Without(lacksIt));
        }

        var design = new DesignMatrix(
            terms.Scope.RowCount,
            encoding.ColumnNames.Count,
            [.. parts.SelectMany(part => part.Dense)],
            [.. parts.SelectMany(part => part.Factors).Where(term => term.Coding.Any(entries => entries.Length > 0))]);
        return design.WithPartOffsets([.. terms.PartOffsets.Select(OfSum)]);
    }

    /// <summary>The slope of the sum of the offsets.</summary>
    public double[] OfOffsets() => OfSum(terms.Offsets);

    /// <summary>Throws if the column enters only through steps, whose slope of 0 would suggest no effect.</summary>
    public void RequireSlope()
    {
        var operands = terms.Predictors.SelectMany(predictor => predictor.Parts).Concat(terms.AllOffsets);
        Operand[] readers = [.. operands.Where(Reads)];
        if (readers.Length > 0 && !readers.Any(reader => HasSlope(reader.Source)))
        {
            throw MovesInJumps(readers[0].Source.Text, "steps");
        }
    }

    private double[] OfSum(Operand[] offsets)
    {
        double[] sum = new double[terms.Scope.RowCount];
        Array.ForEach(Array.FindAll(offsets, Reads), offset => Vectors.AddScaled(sum, 1, Of(offset)));
        return sum;
    }

    private GlmException MovesInJumps(string term, string pieces) => GlmException.Of(
        $"{Quoted.Text(term)} makes {pieces} of {Quoted.Text(column)}, so the mean moves in jumps and has no slope.",
        $"Compare average predictions at two values instead.");

    /// <summary>Whether the column reaches the value by some way that passes no comparison, test or rounding.</summary>
    private bool HasSlope(Expression expression) => expression switch
    {
        NameExpression name => name.Name == column,
        GroupExpression group => HasSlope(group.Inner),
        PrefixExpression prefix => prefix.Symbol != "!" && HasSlope(prefix.Operand),
        ChainExpression { Rest: [("-", Expression last)] } chain when IsRemainderOf(chain.First, last) => false,
        ChainExpression chain => chain.Rest.Aggregate(
            HasSlope(chain.First),
            (soFar, step) => KeepsSlope(step.Symbol) && (soFar || HasSlope(step.Operand))),
        CallExpression call => TermKind.Of(call)?.SmoothIn(call).Any(HasSlope) == true,
        _ => false,
    };

    private static bool KeepsSlope(string symbol) => symbol is "+" or "-" or "*" or "/" or "^" or "%%";

    /// <summary>A value less its remainder, as in x - x %% 10, is that value rounded down.</summary>
    private bool IsRemainderOf(Expression value, Expression remainder) => remainder switch
    {
        GroupExpression group => IsRemainderOf(value, group.Inner),
        ChainExpression { Rest: [("%%", Expression divisor)] } chain =>
            chain.First.Text == value.Text && !HasSlope(divisor),
        _ => false,
    };

    /// <summary>Whether an operand reads the column's value, and not just whether it is missing.</summary>
    private bool Reads(Operand operand) => operand.Source.Names.Count(name => name == column) > operand.Source.Nodes
        .Count(node => node is CallExpression { Function: "is.na" } test && test.Single().Label == column);

    /// <summary>At a kink, such as that of a hinge, the slope is the average of those on its two sides.</summary>
    private double[] Of(Operand operand)
    {
        IReadOnlyList<Variable> columns = terms.Scope.Columns;
        int slot = terms.Scope.SlotOf(column);
        int[] read = terms.Scope.SlotsOf(operand);
        double[] slopes = new double[terms.Scope.RowCount];
        var row = new Dual[columns.Count];
        for (int i = 0; i < slopes.Length; i++)
        {
            // A row that is kept without this column does not move with it.
            if (incomplete?[i] == true || columns[slot].IsMissing(i))
            {
                continue;
            }

            foreach (int j in read)
            {
                row[j] = columns[j].Number(i);
            }

            double x = row[slot].Value;
            Dual here = Moving(0), right = Moving(Unit), left = Moving(-Unit);
            slopes[i] = (right.Slope - left.Slope) / 2;
            double jump = Math.Abs(right.Value - here.Value) + Math.Abs(left.Value - here.Value);
            double size = Math.Abs(here.Value) + ((Math.Abs(right.Slope) + Math.Abs(left.Slope)) * Math.Abs(x / Unit));
            if (!(double.IsFinite(slopes[i]) && jump <= Continuous * size))
            {
                throw GlmException.Of(
                    $"{Quoted.Text(operand.Source.Text)} has no slope in {Quoted.Row(i)},",
                    $"where {Quoted.Text(column)} is {x}.",
                    $"Compare average predictions at two values instead.");
            }
        }

        return slopes;

        Dual Moving(double speed)
        {
            row[slot] = row[slot] with { Slope = speed };
            return operand.Differentiate(row);
        }
    }
}
