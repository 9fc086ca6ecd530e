using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>
/// The directions along which a likelihood never falls. Each row has a cell for each category; a family with one
/// predictor has two, the baseline's and η's. An empty cell's predictor may fall behind the row's others, and no other
/// may move. A cell is numbered category × rows + row, and its margin is how far a direction takes it behind its row's
/// lead.
/// </summary>
internal sealed class Recession
{
    private readonly WorkingDesign design;
    private readonly Execution execution;

    /// <summary>For each row, a category that is not empty.</summary>
    private readonly byte[] leads;

    public Recession(Batch rows, Family family, Execution execution)
    {
        this.execution = execution;
        design = rows.Design;
        Predictors = family.Predictors;
        IsEmpty = new bool[(Predictors + 1) * Rows];
        IsVoid = new bool[Rows];
        leads = new byte[Rows];
        RowTotals responses = rows.Responses;
        for (int h = Predictors; h >= 0; h--)
        {
            Span<bool> isEmpty = IsEmpty.AsSpan(h * Rows, Rows);
            family.Outcomes.MarkEmpty(responses, h, isEmpty);
            for (int i = 0; i < Rows; i++)
            {
                leads[i] = isEmpty[i] ? leads[i] : (byte)h;
            }
        }

        for (int i = 0; i < Rows; i++)
        {
            IsVoid[i] = responses.Weights[i] == 0 && responses.Totals[0][i] == 0;
        }
    }

    public int Rows => design.Rows;

    public int Predictors { get; }

    public bool[] IsEmpty { get; }

    /// <summary>The rows that hold nothing, and so restrict nothing.</summary>
    public bool[] IsVoid { get; }

    public static bool IsPossible(LogPosterior posterior)
    {
        MeanFunction function = posterior.Family.MeanFunction;
        return !posterior.Prior.RulesOutInfinity
            && !posterior.IsUnbounded
            && (function.IsOpen(1) || function.IsOpen(-1));
    }

    /// <summary>Writes every cell's margin.</summary>
    public void Margins(ReadOnlySpan<double> direction, double[] margins)
    {
        margins.AsSpan(0, Rows).Clear();
        for (int k = 0; k < Predictors; k++)
        {
            design.Times(direction[(k * design.Columns)..], margins.AsMemory((k + 1) * Rows, Rows), execution);
        }

        for (int i = 0; i < Rows; i++)
        {
            double lead = margins[(leads[i] * Rows) + i];
            for (int cell = i; cell < margins.Length; cell += Rows)
            {
                margins[cell] = IsVoid[i] ? 0 : lead - margins[cell];
            }
        }
    }

    /// <summary>Every cell's margin.</summary>
    public double[] Margins(ReadOnlySpan<double> direction)
    {
        double[] margins = GC.AllocateUninitializedArray<double>(IsEmpty.Length);
        Margins(direction, margins);
        return margins;
    }

    /// <summary>The cells whose share a direction takes to 0.</summary>
    public bool[] SeparatedBy(double[] direction, double tie) =>
        [.. Margins(direction).Zip(IsEmpty, (margin, isEmpty) => isEmpty && margin > tie)];

    /// <summary>The vector whose product with a direction is the cell's margin.</summary>
    public double[] Vector(int cell)
    {
        (int category, int row) = Math.DivRem(cell, Rows);
        double[] x = design.Row(row), vector = new double[(Predictors + 1) * x.Length];
        Vectors.AddScaled(vector.AsSpan(leads[row] * x.Length, x.Length), 1, x);
        Vectors.AddScaled(vector.AsSpan(category * x.Length, x.Length), -1, x);
        return vector[x.Length..];
    }

    /// <summary>A full matrix whose null space is the directions that give a margin only to loose cells.</summary>
    public double[] ConstraintMatrix(bool[] isLoose)
    {
        int columns = design.Columns, size = Predictors * columns;
        double[] matrix = new double[size * size], weights = new double[Rows];
        byte[] fixedCells = new byte[Rows];
        for (int start = 0; start < isLoose.Length; start += Rows)
        {
            for (int i = 0; i < Rows; i++)
            {
                fixedCells[i] += isLoose[start + i] ? (byte)0 : (byte)1;
            }
        }

        // The squared differences between a row's fixed cells, summed over their pairs.
        for (int k = 0; k < Predictors; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                for (int i = 0; i < Rows; i++)
                {
                    bool areFixed = !IsVoid[i] && !isLoose[((k + 1) * Rows) + i] && !isLoose[((l + 1) * Rows) + i];
                    weights[i] = areFixed ? (k == l ? fixedCells[i] : 0) - 1 : 0;
                }

                double[] gram = design.Gram(weights, execution);
                for (int j = 0; j < columns; j++)
                {
                    Span<double> row = gram.AsSpan(j * columns, columns);
                    row.CopyTo(matrix.AsSpan((((k * columns) + j) * size) + (l * columns)));
                    row.CopyTo(matrix.AsSpan((((l * columns) + j) * size) + (k * columns)));
                }
            }
        }

        return matrix;
    }
}

/// <summary>The rows that a direction fits ever worse, and which so show that it separates nothing.</summary>
internal sealed record Offenders(Family Family, double[] Direction, double Tie) : RowSearch(Most: 256)
{
    public override IEnumerable<double[]> Rankings(Batch rows, Execution execution)
    {
        var cells = new Recession(rows, Family, execution);
        double[] margins = cells.Margins(Direction), offences = [.. Enumerable.Repeat(double.NaN, rows.Rows)];
        for (int cell = 0; cell < margins.Length; cell++)
        {
            double offence = cells.IsEmpty[cell] ? -margins[cell] : Math.Abs(margins[cell]);
            ref double worst = ref offences[cell % rows.Rows];
            worst = offence > Tie ? double.MaxNumber(worst, offence) : worst;
        }

        return [offences];
    }
}
