using System.Linq.Expressions;
using System.Numerics;
using System.Reflection;

namespace BayesGlm.Inference.Scoring;

/// <summary>Makes delegates that read a property or field without boxing it.</summary>
internal sealed class MemberGetter<TRecord>
{
    private readonly MemberInfo member;
    private readonly Type declared;

    public MemberGetter(MemberInfo member)
    {
        this.member = member;
        declared = (member as PropertyInfo)?.PropertyType ?? ((FieldInfo)member).FieldType;
        ValueType = Nullable.GetUnderlyingType(declared) ?? declared;
    }

    private delegate TValue StructGetter<TValue>(ref TRecord record);

    /// <summary>The member's type, whether it is nullable or not.</summary>
    public Type ValueType { get; }

    public Func<TRecord, string?> AsText() => Getter<string?>();

    /// <summary>
    /// Reads a number, boolean, character or enum as a double, and null as NaN. There is none for other types.
    /// </summary>
    public Func<TRecord, double>? AsNumber() => Type.GetTypeCode(ValueType) switch
    {
        TypeCode.Boolean => Truth(),
        TypeCode.Char => Number<char>(),
        TypeCode.SByte => Number<sbyte>(),
        TypeCode.Byte => Number<byte>(),
        TypeCode.Int16 => Number<short>(),
        TypeCode.UInt16 => Number<ushort>(),
        TypeCode.Int32 => Number<int>(),
        TypeCode.UInt32 => Number<uint>(),
        TypeCode.Int64 => Number<long>(),
        TypeCode.UInt64 => Number<ulong>(),
        TypeCode.Single => AsPrinted(Number<float>()),
        TypeCode.Double => declared == typeof(double) ? Getter<double>() : Number<double>(),
        TypeCode.Decimal => Number<decimal>(),
        _ => ValueType == typeof(Half) ? Number<Half>() : null,
    };

    private static Func<TRecord, double> AsPrinted(Func<TRecord, double> widened) =>
        record => ShortestDecimal.Of((float)widened(record));

    private Func<TRecord, double> Truth()
    {
        if (declared == ValueType)
        {
            Func<TRecord, bool> get = Getter<bool>();
            return record => get(record) ? 1 : 0;
        }

        Func<TRecord, bool?> getOptional = Getter<bool?>();
        return record => getOptional(record) switch { true => 1, false => 0, null => double.NaN };
    }

    private Func<TRecord, double> Number<TValue>()
        where TValue : struct, INumberBase<TValue>
    {
        if (declared == ValueType)
        {
            Func<TRecord, TValue> get = Getter<TValue>();
            return record => double.CreateTruncating(get(record));
        }

        Func<TRecord, TValue?> getOptional = Getter<TValue?>();
        return record => getOptional(record) is TValue value ? double.CreateTruncating(value) : double.NaN;
    }

    /// <summary>
    /// Binds to a property's own method where it can, since Native AOT only interprets an expression, boxing as it
    /// goes.
    /// </summary>
    private Func<TRecord, TValue> Getter<TValue>()
    {
        Type shape = typeof(TRecord).IsValueType ? typeof(StructGetter<TValue>) : typeof(Func<TRecord, TValue>);
        MethodInfo? method = (member as PropertyInfo)?.GetMethod;
        switch (method is null ? null : Delegate.CreateDelegate(shape, method, throwOnBindFailure: false))
        {
            case Func<TRecord, TValue> get:
                return get;
            case StructGetter<TValue> get:
                return record => get(ref record);
            default:
                ParameterExpression parameter = Expression.Parameter(typeof(TRecord));
                Expression read = Expression.Convert(Expression.MakeMemberAccess(parameter, member), typeof(TValue));
                return Expression.Lambda<Func<TRecord, TValue>>(read, parameter).Compile();
        }
    }
}
