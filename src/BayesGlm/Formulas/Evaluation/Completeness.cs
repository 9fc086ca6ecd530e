namespace BayesGlm.Formulas.Evaluation;

/// <summary>
/// Decides which rows lack a value. An expression needs every column that it reads, unless it sees missing values, as
/// <c>ifelse(is.na(x), 0, x)</c> does: then a row is incomplete only if they leave the result unknown.
/// </summary>
internal sealed class Completeness
{
    private readonly Scope scope;
    private readonly bool[] isNeeded;
    private readonly List<(Computation Compute, int[] Slots)> tolerant = [];

    public Completeness(Scope scope, IEnumerable<Operand> operands)
    {
        this.scope = scope;
        isNeeded = new bool[scope.Columns.Count];
        (object? call, bool seesMissing, int[] slots) = (null, false, []);
        foreach (Operand operand in operands)
        {
            // The many columns of one call read alike.
            if (!ReferenceEquals(operand.Source, call))
            {
                (call, seesMissing, slots) = (operand.Source, operand.Source.SeesMissing, scope.SlotsOf(operand));
            }

            foreach (int slot in slots)
            {
                isNeeded[slot] |= !seesMissing;
            }

            if (seesMissing)
            {
                tolerant.Add((operand.Compute, slots));
            }
        }
    }

    /// <summary>Whether every row that lacks this column is incomplete.</summary>
    public bool AlwaysNeeds(int slot) => isNeeded[slot];

    /// <summary>Whether a row that has all of those lacks another value on which a result depends.</summary>
    public bool IsUndecided(ReadOnlySpan<double> row)
    {
        foreach ((Computation compute, int[] slots) in tolerant)
        {
            foreach (int slot in slots)
            {
                if (double.IsNaN(row[slot]) && double.IsNaN(compute(row)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The incomplete rows of the scope; null if there are none.</summary>
    public bool[]? FindIncomplete()
    {
        bool[]? incomplete = Evaluator.FindIncomplete(scope.Columns.Where((_, slot) => isNeeded[slot]));
        bool[] isInDoubt = Evaluator.FindIncomplete(scope.Columns.Where((_, slot) => !isNeeded[slot])) ?? [];
        Variable[] columns = [.. scope.Columns];
        double[] values = new double[columns.Length];
        for (int row = 0; row < isInDoubt.Length; row++)
        {
            if (!isInDoubt[row] || incomplete?[row] == true)
            {
                continue;
            }

            for (int slot = 0; slot < columns.Length; slot++)
            {
                values[slot] = columns[slot].Number(row);
            }

            if (IsUndecided(values))
            {
                (incomplete ??= new bool[isInDoubt.Length])[row] = true;
            }
        }

        return incomplete;
    }
}
