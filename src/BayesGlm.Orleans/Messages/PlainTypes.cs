using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace BayesGlm.Messages;

/// <summary>How the values of a type are written.</summary>
internal enum Shape
{
    /// <summary>Only null can be sent: a delegate, an open file, or a type that is not the library's.</summary>
    Refused,
    Scalar,
    Text,
    Numbers,
    Sequence,
    Fields,
}

/// <summary>
/// The allow-list. A message is read as a type that the reader has chosen, and each member as the type that its field
/// declares. All that a sender can choose is one of the library's own subclasses of that type.
/// </summary>
internal static class PlainTypes
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>Each with the collection that is made in its place.</summary>
    private static readonly Dictionary<Type, Type> Collections = new()
    {
        [typeof(List<>)] = typeof(List<>),
        [typeof(IEnumerable<>)] = typeof(List<>),
        [typeof(IReadOnlyCollection<>)] = typeof(List<>),
        [typeof(IReadOnlyList<>)] = typeof(List<>),
        [typeof(HashSet<>)] = typeof(HashSet<>),
        [typeof(Dictionary<,>)] = typeof(Dictionary<,>),
        [typeof(IReadOnlyDictionary<,>)] = typeof(Dictionary<,>),
    };

    private static readonly ConcurrentDictionary<Type, Shape> Shapes = [];
    private static readonly ConcurrentDictionary<Type, (string, FieldInfo)[]> Fields = [];
    private static readonly ConcurrentDictionary<Type, Dictionary<string, Type>> Variants = [];
    private static readonly ConcurrentDictionary<Type, (string, object)[]> Constants = [];

    public static Shape ShapeOf(Type type) => Shapes.GetOrAdd(type, static type => type switch
    {
        _ when type == typeof(string) => Shape.Text,
        _ when IsNumber(type) => Shape.Scalar,
        { IsSZArray: true } => IsNumber(type.GetElementType()!) ? Shape.Numbers : Shape.Sequence,
        _ when CollectionFor(type) is not null => Shape.Sequence,
        _ => StandIns.For(type) is not null || IsTuple(type) || IsOwn(type) ? Shape.Fields : Shape.Refused,
    });

    /// <summary>The collection that is made for a member of this type; null if it is none.</summary>
    public static Type? CollectionFor(Type type) =>
        type.IsGenericType && Collections.TryGetValue(type.GetGenericTypeDefinition(), out Type? made)
            ? made.MakeGenericType(type.GenericTypeArguments)
            : null;

    public static Type ItemOf(Type sequence) => sequence.GetElementType() ?? (sequence.GenericTypeArguments is [var one]
        ? one
        : typeof(KeyValuePair<,>).MakeGenericType(sequence.GenericTypeArguments));

    /// <summary>The state of an instance, but for fields that are marked as not serialised.</summary>
    public static (string Name, FieldInfo Field)[] FieldsOf(Type type) => Fields.GetOrAdd(type, static type =>
    {
        HashSet<string> taken = [];
        string NameOf(FieldInfo field)
        {
            // The compiler's own fields are named as in <Size>k__BackingField.
            string name = field.Name is ['<', .. var rest] ? rest[..rest.IndexOf('>')] : field.Name;
            while (!taken.Add(name))
            {
                name += "'";
            }

            return name;
        }

        return [.. WithBases(type)
            .SelectMany(each => each.GetFields(Declared | BindingFlags.Instance))
            .Where(field => !field.IsDefined(typeof(NonSerializedAttribute)))
            .Select(field => (NameOf(field), field))];
    });

    /// <summary>By name, the types that a member of this type may have.</summary>
    public static Dictionary<string, Type> VariantsOf(Type type) => Variants.GetOrAdd(type, static type =>
        (type.IsSealed ? [type] : LibraryTypes.Concrete.Where(type.IsAssignableFrom))
        .Where(variant => ShapeOf(variant) == Shape.Fields)
        .ToDictionary(LibraryTypes.NameOf));

    /// <summary>Instances such as <see cref="Contrasts.Sum"/>, which the core knows by their identity.</summary>
    public static (string Name, object Value)[] ConstantsOf(Type type) => Constants.GetOrAdd(type, static type =>
    [
        .. from owner in WithBases(type).Where(each => !each.IsValueType && IsOwn(each))
           from field in owner.GetFields(Declared | BindingFlags.Static)
           where field.IsInitOnly && field.GetValue(null)?.GetType() == type
           select (field.Name, field.GetValue(null)!),
    ]);

    private static IEnumerable<Type> WithBases(Type type) =>
        type.BaseType is { } parent ? WithBases(parent).Append(type) : [];

    private static bool IsNumber(Type type) =>
        type.IsEnum || (type.IsPrimitive && type != typeof(nint) && type != typeof(nuint));

    private static bool IsTuple(Type type) => type.IsValueType && (type.IsGenericType
        ? type.IsAssignableTo(typeof(ITuple))
            || type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>)
        : type == typeof(Range) || type == typeof(Index) || type == typeof(DateTime) || type == typeof(TimeSpan));

    private static bool IsOwn(Type type) => LibraryTypes.Assemblies.Contains(type.Assembly)
        && type is { IsPointer: false, IsArray: false }
        && !type.IsAssignableTo(typeof(IDisposable))
        && (type.BaseType is not { } parent || parent == typeof(object) || type.IsValueType || IsOwn(parent));
}
