using BayesGlm.Data.Streaming;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Compiling;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Model.Learning;

/// <summary>
/// Finds the witnesses. It evaluates the formula on every row, so a value that is not finite is refused at its first.
/// </summary>
/// <param name="Request">The formula, with complete lessons.</param>
/// <param name="IsOrdinal">Whether the numbers of a response are categories.</param>
internal sealed record WitnessJob(FormulaRequest Request, bool IsOrdinal) : Job<Witnesses>
{
    public override Witnesses Run(HeldPartition partition, Execution execution)
    {
        var search = new Search(Request, IsOrdinal);
        foreach (TableBatch batch in partition.Table.Batches(execution))
        {
            using IDisposable naming = batch.NamingRows();
            search.Add(batch);
        }

        return search.Found;
    }

    public override Witnesses Merge(Witnesses earlier, Witnesses later) => earlier.Then(later);

    /// <summary>Every batch shows the same variables in the same order, by which they are known.</summary>
    private sealed class Search(FormulaRequest request, bool isOrdinal)
    {
        private readonly List<LevelSearch> levels = [];
        private readonly List<Extremes> numbers = [];
        private int nextLevels, nextNumbers;
        private long firstRow, used, missing;
        private double observations;

        public Witnesses Found =>
            new([.. levels.Select(search => search.Found)], [.. numbers], used, missing, observations);

        public void Add(TableBatch batch)
        {
            Dataset data = batch.Rows;
            (ModelFrame frame, RowSelection rows) = request.Read(data);
            (nextLevels, nextNumbers, firstRow) = (0, 0, batch.FirstRow);
            (used, missing) = (used + rows.Count, missing + rows.Missing.Length);
            NumericVariable? weights = RowAmounts.Read(data, request.Weights, "weight");
            observations += request.WeightKind == WeightKind.Frequency ? rows.Take(weights!).Values.Sum() : rows.Count;

            AddResponse(frame.Response, rows);
            AddNumbers([weights, RowAmounts.Read(data, request.Exposure, "exposure"), frame.Offset], rows);
            foreach (CompiledTerms terms in frame.Terms)
            {
                AddTerms(terms, new(terms.Scope, frame.Incomplete), rows);
            }

            AddGroups(frame.Groups, rows);
        }

        private static LevelLimit OfCoefficients(string name) =>
            new(DesignMatrix.MaxColumns, Levels.TooMany(name).Message);

        private static LevelLimit OfSource(params string[] names) =>
            new(Levels.MostInSource, Levels.TooManyInSource(string.Join(':', names)).Message);

        /// <summary>A family may take its categories from all the rows, the complete ones, or those in use.</summary>
        private void AddResponse(Variable[] response, RowSelection rows)
        {
            AddNumbers(response, rows);
            if (isOrdinal && response is [NumericVariable scores])
            {
                AddLevels([Factors.FromNumbers(scores)], rows, () => OfCoefficients(scores.Name));
            }

            foreach (FactorVariable factor in response.OfType<FactorVariable>())
            {
                int[] complete = [.. Enumerable.Range(0, factor.Length).Except(rows.Missing)];
                RowSelection[] selections = [rows, new(complete, [], complete.Length), new(null, [], factor.Length)];
                Array.ForEach(selections, each => AddLevels([factor], each, () => OfCoefficients(factor.Name)));
            }
        }

        private void AddTerms(CompiledTerms terms, Evaluator evaluator, RowSelection rows)
        {
            AddNumbers(terms.Scope.Columns, rows);
            foreach (TermVariable predictor in terms.Predictors.OrderBy(predictor => !predictor.IsFactor))
            {
                Variable[] values = evaluator.Values(predictor.Smooth is { Arguments: var arguments }
                    ? new(predictor.Name, arguments, IsFactor: false)
                    : predictor);
                AddNumbers(values, rows);
                if (values is [FactorVariable factor])
                {
                    // Levels that are merged take no coefficients of their own.
                    AddLevels([factor], rows, () =>
                        predictor.Relabelling is null ? OfCoefficients(predictor.Name) : OfSource(predictor.Name));
                }
            }

            AddNumbers(terms.PartOffsets.Select(evaluator.Sum), rows);
        }

        /// <summary>The pairs of levels that occur tell which factors nest, and the pattern of Z′Z.</summary>
        private void AddGroups(GroupFrame[] groups, RowSelection rows)
        {
            foreach ((int place, GroupFrame group) in groups.Index())
            {
                AddLevels(group.Keys, rows, () => OfSource(group.Name));
                foreach (GroupFrame other in groups[..place])
                {
                    AddLevels([.. other.Keys, .. group.Keys], rows, () => OfSource(other.Name, group.Name));
                }
            }
        }

        private void AddLevels(FactorVariable[] factors, RowSelection rows, Func<LevelLimit> limit)
        {
            if (nextLevels == levels.Count)
            {
                levels.Add(new(limit()));
            }

            levels[nextLevels++].Add(factors, rows, firstRow);
        }

        private void AddNumbers(IEnumerable<Variable?> variables, RowSelection rows)
        {
            foreach (NumericVariable variable in variables.OfType<NumericVariable>())
            {
                if (nextNumbers == numbers.Count)
                {
                    numbers.Add(Extremes.None);
                }

                numbers[nextNumbers] = numbers[nextNumbers++].Then(variable, rows, firstRow);
            }
        }
    }
}
