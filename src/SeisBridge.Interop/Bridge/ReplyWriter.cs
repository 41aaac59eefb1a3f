using System.Globalization;
using System.Runtime.InteropServices;
using Newtonsoft.Json;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Bridge;

/// <summary>Writes a result as JSON. Numeric arrays stay behind, for Python to copy out by index.</summary>
internal sealed class ReplyWriter : JsonConverter
{
    private readonly List<Array> arrays = [];

    public override bool CanRead => false;

    public static string Failure(string kind, string message, string detail = "") =>
        $"{{\"error\":\"{kind}\",\"message\":{JsonConvert.ToString(message)},\"detail\":{JsonConvert.ToString(detail)}}}";

    public string Success(object? result, IReadOnlyList<string> warnings)
    {
        JsonSerializer serializer = Json.Serializer(NullValueHandling.Include);
        serializer.Converters.Add(this);
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        serializer.Serialize(text, new Dictionary<string, object?> { ["result"] = result, ["warnings"] = warnings });
        return text.ToString();
    }

    public unsafe void CopyArray(int index, byte* destination, long capacity)
    {
        Array array = arrays[index];
        long bytes = array is System.Numerics.Complex[] or System.Numerics.Complex[,] or System.Numerics.Complex[,,]? array.LongLength * sizeof(System.Numerics.Complex)
            : Buffer.ByteLength(array);
        fixed (byte* source = &MemoryMarshal.GetArrayDataReference(array))
        {
            Buffer.MemoryCopy(source, destination, capacity, bytes);
        }
    }

    public void Clear() => arrays.Clear();

    public override bool CanConvert(Type objectType) =>
        objectType.IsArray ? ArrayParameter.NumPyTypeOf(objectType.GetElementType()!) is not null
        : (Nullable.GetUnderlyingType(objectType) ?? objectType) is { IsGenericType: true } type
            && type.GetGenericTypeDefinition() == typeof(Array2D<>);

    public override object? ReadJson(JsonReader reader, Type objectType, object? existingValue, JsonSerializer serializer) =>
        throw new NotSupportedException();

    public override void WriteJson(JsonWriter writer, object? value, JsonSerializer serializer)
    {
        (Array array, int[] shape) = value switch
        {
            Array whole => (whole, [.. Enumerable.Range(0, whole.Rank).Select(whole.GetLength)]),
            Array2D<double> table => Unwrap(table),
            Array2D<float> table => Unwrap(table),
            Array2D<int> table => Unwrap(table),
            Array2D<bool> table => Unwrap(table),
            Array2D<System.Numerics.Complex> table => Unwrap(table),
            _ => throw new NotSupportedException($"{value?.GetType()} cannot be returned."),
        };
        string type = ArrayParameter.NumPyTypeOf(array.GetType().GetElementType()!)!;
        writer.WriteRawValue($"{{\"$array\":{arrays.Count},\"type\":\"{type}\",\"shape\":[{string.Join(',', shape)}]}}");
        arrays.Add(array);
    }

    private static (Array, int[]) Unwrap<T>(Array2D<T> table)
        where T : unmanaged
    {
        bool isWholeArray = MemoryMarshal.TryGetArray<T>(table.Values, out ArraySegment<T> segment) && segment.Count == segment.Array!.Length;
        return (isWholeArray ? segment.Array! : table.Values.ToArray(), [table.Rows, table.Columns]);
    }
}
