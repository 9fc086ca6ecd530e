using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Formulas.Designs;

namespace BayesGlm.Tests.Formulas;

public class BadFormulaTests
{
    [Theory]
    [InlineData("", "a response")]
    [InlineData("~ x", "a response")]
    [InlineData("y = x", "'~'")]
    [InlineData("y ~ x +", "character 8")]
    [InlineData("y ~ (x + z", "')'")]
    [InlineData("y ~ x ~ z", "found '~'")]
    [InlineData("y ~ my var", "back-quotes")]
    [InlineData("y ~ 2nd", "back-quotes")]
    [InlineData("y ~ x$z", "back-quotes")]
    [InlineData("y ~ `my var", "never closed")]
    [InlineData("y ~ 'x'", "`x`")]
    [InlineData("y ~ X", "Did you mean 'x'")]
    [InlineData("y ~ . - Flag", "Did you mean 'flag'")]
    [InlineData("y ~ 2 * x", "I(2 * x)")]
    [InlineData("y ~ x / 1", "I(x/1)")]
    [InlineData("y ~ x^0.5", "I(x^0.5)")]
    [InlineData("y ~ a + x > 0", "I(")]
    [InlineData("y ~ I(0 < x < 1)", "'&'")]
    [InlineData("y ~ x + 1 | a", "outside parentheses")]
    [InlineData("y ~ x + y", "also a predictor")]
    [InlineData("y ~ rcs(x, 3)", "'rcs'")]
    [InlineData("y ~ log(a)", "'a' is a factor")]
    [InlineData("y ~ log()", "too few")]
    [InlineData("y ~ sqrt(x, 2)", "unexpected argument")]
    [InlineData("y ~ I(x:z)", "'*'")]
    [InlineData("y ~ I(a == 'LO')", "Did you mean 'lo'")]
    [InlineData("y ~ I(x == '1')", "Remove the quotes")]
    [InlineData("y ~ a * offset(x)", "term of its own")]
    [InlineData("y ~ offset(x) + a:(z + offset(x))", "term of its own")]
    [InlineData("y ~ a - offset(x)", "subtracted")]
    [InlineData("y ~ poly(x, 2.5)", "whole number")]
    [InlineData("y ~ poly(k, 4)", "distinct values")]
    [InlineData("y ~ log(poly(x, 2))", "cannot stand here")]
    [InlineData("y ~ poly(cbind(x, z), degree = 2)", "poly(x, z, degree = ...)")]
    [InlineData("y ~ ifelse(z > 0, 'p', 1)", "between text and a number")]
    [InlineData("y ~ scale(0 * x)", "does not vary")]
    [InlineData("y ~ factor(0 * x)", "only the level '0'")]
    [InlineData("1 ~ x", "cannot be a response")]
    [InlineData("cbind() ~ x", "cannot be a response")]
    public void A_fault_is_explained(string formula, string words) => Refused(() => Encode(formula), words);

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("!", "")]
    [InlineData("x^", "")]
    [InlineData("I(", ")")]
    public void Deep_nesting_is_refused(string open, string close) =>
        Refused(() => Encode($"y ~ {Repeat(open, 60_000)}x{Repeat(close, 60_000)}"), "nested more than 50");

    [Fact]
    public void A_formula_beyond_the_length_limit_is_refused() =>
        Refused(() => Encode($"y ~ {Repeat("(", 100_000)}x{Repeat(")", 100_000)}"), "200,000");

    [Fact]
    public void A_long_sum_is_not_nesting()
    {
        Encode($"y ~ x{Repeat("+x", 90_000)}").Design.Columns.Should().Be(2);
        Encode($"y ~ I(k{Repeat("+1", 90_000)})", Dataset.Empty.With("y", [1]).With("k", [2])).Design.Dense()[0][1].Should().Be(90_002);
    }

    [Theory]
    [InlineData("y ~ (a+b+c+d+e+f+g+h+i+j+k+l+m+n+o+p+q+r+s+t+u+v+w+x+Y+z)^26")]
    [InlineData("y ~ (a*b*c*d*e*f*g*h*i*j*k*l):(a*b*c*d*e*f*g*h*i*j*k*l)")]
    public void An_explosion_of_terms_is_refused(string formula) => Refused(() => Encode(formula), "too many terms", "5,000");

    [Theory]
    [InlineData("y ~ id", "'id'")]
    [InlineData("y ~ factor(y)", "'y'")]
    [InlineData("y ~ id:factor(y %% 4000):factor(y %% 3000)", "'id:factor(y%%4000):factor(y%%3000)'")]
    public void An_identifier_used_as_a_factor_is_refused(string formula, string name)
    {
        Dataset data = Dataset.Empty.With("y", Enumerable.Range(0, 6000)).With("id", Enumerable.Range(0, 6000).Select(number => $"n{number}"));
        Refused(() => Encode(formula, data), name, "5,000", "identifies rows");
    }

    [Fact]
    public void Too_wide_a_design_is_refused_before_its_numbers_are_computed()
    {
        const int rows = 100_000;
        Dataset data = Dataset.Empty.With("y", new double[rows]).With("x", new double[rows]).With("id", Enumerable.Range(0, rows).Select(number => $"n{number}"));
        string formula = $"y ~ {string.Concat(Enumerable.Range(1, 30).Select(shift => $"I(x + {shift}) + "))}id";

        long before = GC.GetAllocatedBytesForCurrentThread();
        Refused(() => Encode(formula, data), "'id'", "5,000");

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeInRange(0, rows * sizeof(double));
    }

    [Theory]
    [InlineData("y ~ size", "'size'", "'big' in row 3")]
    [InlineData("y ~ zone", "'zone'", "differ only in case")]
    [InlineData("y ~ day", "'day'", "dates")]
    public void A_doubtful_column_of_a_file_is_refused_unless_called_a_factor(string formula, params string[] words)
    {
        Dataset data = Dataset.ReadCsv(new StringReader("y,size,zone,day\n1,5,North,2024-03-01\n2,6,South,2024-03-02\n3,big,north,2024-03-03"));

        Refused(() => Encode(formula, data), words);
        Encode(formula.Replace("~ ", "~ factor(") + ")", data).Design.Columns.Should().Be(3);
    }

    [Fact]
    public void Random_text_gives_a_finite_design_or_a_GlmException()
    {
        string[] atoms = ["x", "z", "y", "a", "b", "k", "flag", ".", "`my var`", "0", "1", "2", "1e308", "TRUE", "'lo'", "pi"];
        string[] operators = ["+", "+", "-", "*", "/", ":", "^", "%in%", "%%", "==", "<", "&", "|", ",", ", raw ="];
        string[] functions = ["", "", "-", "!", "I", "log", "exp", "factor", "scale", "poly", "offset", "cbind", "pmin", "ifelse", "ns", "bs", "cut", "lump", "round", "is.na", "interaction", "c", "seq", "quantile"];
        var random = new Random(1);
        int accepted = 0;
        for (int trial = 0; trial < 5000; trial++)
        {
            string formula = $"{(trial % 3 == 0 ? Grow(2) : "y")} ~ {Grow(random.Next(1, 5))}";
            if (trial % 4 == 0)
            {
                int place = random.Next(formula.Length);
                formula = formula.Remove(place, 1).Insert(place, Pick(["", "(", ")", "`", "\"", "\\", "%", "~", "=", "e", "\0", "\ud800", "é"]));
            }

            Exception? error = Record.Exception(() =>
            {
                var (encoding, design) = Encode(formula);
                design.Dense().Concat(encoding.Encode(NewRows).Design.Dense()).Should().AllSatisfy(row =>
                    row.All(double.IsFinite).Should().BeTrue());
                encoding.EvaluateResponse(NewRows);
                accepted++;
            });
            (error is null or GlmException).Should().BeTrue($"{formula}: {error}");
        }

        accepted.Should().BeInRange(500, 4500);

        string Pick(string[] choices) => choices[random.Next(choices.Length)];

        string Grow(int depth) => (depth == 0 ? 0 : random.Next(4)) switch
        {
            0 => Pick(atoms),
            1 => $"{Pick(functions)}({Grow(depth - 1)})",
            _ => $"{Grow(depth - 1)} {Pick(operators)} {Grow(depth - 1)}",
        };
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
}
